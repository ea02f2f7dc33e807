# The jobs that run the model.


rule posterior:
    """Calibrate the model."""
    input:
        study.inputs("posterior"),
    output:
        "{branch}/posterior.nc",
        study.done("{branch}/posterior"),
    log:
        "logs/{branch}/posterior.log",
    params:
        recipe=study.recipe("posterior"),
    threads: study.share_of_cores
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(120),
    shell:
        study.command("{wildcards.branch}/posterior")


rule projections:
    """Project one scenario."""
    input:
        study.inputs("projections"),
    output:
        "{branch}/projections/{scenario}.nc",
        study.done("{branch}/projections/{scenario}"),
    log:
        "logs/{branch}/projections/{scenario}.log",
    params:
        recipe=study.recipe("projections"),
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(30),
    shell:
        study.command("{wildcards.branch}/projections/{wildcards.scenario}")
