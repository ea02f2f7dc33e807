# What people read.


rule figures:
    """Every figure, as PNG and PDF."""
    input:
        study.inputs("figures"),
    output:
        directory("{region}/figures"),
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
        directory("{region}/tables"),
        study.done("{region}/tables"),
    log:
        "logs/{region}/tables.log",
    params:
        recipe=study.recipe("tables"),
    shell:
        study.command("{wildcards.region}/tables")
