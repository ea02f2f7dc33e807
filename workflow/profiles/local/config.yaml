# One machine: snakemake --profile workflow/profiles/local --configfile config/mcma.yaml
cores: all
keep-going: true
scheduler: greedy
