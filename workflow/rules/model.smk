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
    threads: study.share_of(workflow.cores)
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
    shell:
        study.command("{wildcards.branch}/projections/{wildcards.scenario}")
