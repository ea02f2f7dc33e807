# Choosing between strategies.


rule strategies:
    """The costs of every strategy, in one job."""
    input:
        study.inputs("strategies"),
    output:
        "{branch}/strategies.nc",
        study.done("{branch}/strategies"),
    log:
        "logs/{branch}/strategies.log",
    params:
        recipe=study.recipe("strategies"),
    threads: study.share_of_cores
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(60),
    shell:
        study.command("{wildcards.branch}/strategies")


rule sensitivity:
    """The costs over a Latin hypercube."""
    input:
        study.inputs("sensitivity"),
    output:
        "{branch}/sensitivity.nc",
        study.done("{branch}/sensitivity"),
    log:
        "logs/{branch}/sensitivity.log",
    params:
        recipe=study.recipe("sensitivity"),
    threads: study.share_of_cores
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(60),
    shell:
        study.command("{wildcards.branch}/sensitivity")


rule decisions:
    """Frontiers, correlations and trees: their figures and tables."""
    input:
        study.inputs("decisions"),
    output:
        "{branch}/tables/costs.csv",
        study.done("{branch}/decisions"),
    log:
        "logs/{branch}/decisions.log",
    params:
        recipe=study.recipe("decisions"),
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(60),
    shell:
        study.command("{wildcards.branch}/decisions")
