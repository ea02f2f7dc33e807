# What people read. Each rule declares one of its files, and the store looks after the rest.


rule figures:
    """Every figure, as PNG and PDF."""
    input:
        study.inputs("figures"),
    output:
        "{region}/figures/figure-1-fit.png",
        study.done("{region}/figures"),
    log:
        "logs/{region}/figures.log",
    params:
        recipe=study.recipe("figures"),
    shell:
        study.command("{wildcards.region}/figures")


rule tables:
    """Every table, as CSV."""
    input:
        study.inputs("tables"),
    output:
        "{region}/tables/table-1-region.csv",
        study.done("{region}/tables"),
    log:
        "logs/{region}/tables.log",
    params:
        recipe=study.recipe("tables"),
    shell:
        study.command("{wildcards.region}/tables")
