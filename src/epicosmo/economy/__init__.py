"""An input-output economy that answers to distancing, travel bans and the load on hospitals."""
