# What people read. Each rule declares one of its files, and the store looks after the rest.


rule figures:
    """Every figure, as PNG and PDF."""
    input:
        study.inputs("figures"),
    output:
        "{branch}/figures/figure-1-fit.png",
        study.done("{branch}/figures"),
    log:
        "logs/{branch}/figures.log",
    params:
        recipe=study.recipe("figures"),
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(15),
    shell:
        study.command("{wildcards.branch}/figures")


rule tables:
    """Every table, as CSV."""
    input:
        study.inputs("tables"),
    output:
        "{branch}/tables/table-1-region.csv",
        study.done("{branch}/tables"),
    log:
        "logs/{branch}/tables.log",
    params:
        recipe=study.recipe("tables"),
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(15),
    shell:
        study.command("{wildcards.branch}/tables")


rule variants:
    """A region's variants side by side."""
    input:
        study.inputs("variants"),
    output:
        "{branch}/tables/variants.csv",
        study.done("{branch}/variants"),
    log:
        "logs/{branch}/variants.log",
    params:
        recipe=study.recipe("variants"),
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(15),
    shell:
        study.command("{wildcards.branch}/variants")


rule summary:
    """The state of every region. If any fails, the end of the run makes this from the others."""
    input:
        study.inputs("summary"),
    output:
        "summary.csv",
        study.done("summary"),
    log:
        "logs/summary.log",
    params:
        recipe=study.recipe("summary"),
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(15),
    shell:
        study.command("summary")


rule report:
    """One page for those who act on the results. If a region fails, the end of the run makes it from the others."""
    input:
        study.inputs("report"),
    output:
        "report.html",
        study.done("report"),
    log:
        "logs/report.log",
    params:
        recipe=study.recipe("report"),
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(15),
    shell:
        study.command("report")
