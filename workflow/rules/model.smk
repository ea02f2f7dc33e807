# The jobs that run the model.


rule posterior:
    """Calibrate the model."""
    input:
        study.inputs("posterior"),
    output:
        "{region}/posterior.nc",
        study.done("{region}/posterior"),
    log:
        "logs/{region}/posterior.log",
    params:
        recipe=study.recipe("posterior"),
    threads: study.share_of(workflow.cores)
    shell:
        study.command("{wildcards.region}/posterior")


rule projections:
    """Project one scenario."""
    input:
        study.inputs("projections"),
    output:
        "{region}/projections/{scenario}.nc",
        study.done("{region}/projections/{scenario}"),
    log:
        "logs/{region}/projections/{scenario}.log",
    params:
        recipe=study.recipe("projections"),
    shell:
        study.command("{wildcards.region}/projections/{wildcards.scenario}")
