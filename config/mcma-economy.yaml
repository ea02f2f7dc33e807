# The MCMA study, with a frontier of deaths against lost GDP. See docs/economy.md.
# THE ECONOMY IS ONLY ILLUSTRATIVE. It is SEI's sample, of a fictitious country, and says nothing about Mexico City.
extends: mcma.yaml
study: mcma-economy

economy:
  io_config: {source: sei_io_config}
  input_output: {source: sei_input_output}
  capacity: 52000  # the sample's 2.4 beds per 1,000, for this many people

projection:
  end: 2021-06-30  # long enough for deaths that a short closure only puts off
  draws: 200

costs:
  deaths: {of: deaths, label: "Deaths, 8 December to 30 June"}
  gdp_lost: {of: 100 * gdp_lost_share, take: mean, label: "GDP lost over the same days (%), in an illustrative economy"}

strategies:
  scenarios:
    - no_holiday-status_quo
    - no_holiday-stricter
    - no_holiday-status_quo_schools_open
    - no_holiday-stricter_schools_open
    - holiday-status_quo
    - holiday-stricter
    - holiday-status_quo_schools_open
    - holiday-stricter_schools_open
  families:
    spell:
      label: Another level of contacts from 14 December
      name: $contacts for $weeks weeks
      vary:
        contacts: {20%: 0.2, 30%: 0.3, 40%: 0.4, 60%: 0.6, 80%: 0.8, 100%: 1}
        weeks: {4: 2021-01-11, 12: 2021-03-08, 28: 2021-06-28}
      interventions: [{start: 2020-12-14, end: $weeks, community: $contacts}]
