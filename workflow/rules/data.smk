# From the sources to each region's inputs. What each job reads is declared in epicosmo.pipeline.graph.


checkpoint ingest:
    """Fetch and read the sources, and cut them into slices that are named for their content."""
    # No param: `epicosmo run` does this job itself, and its marker is removed whenever its recipe has changed.
    localrule: True
    output:
        "slices.json",
        study.done("ingest"),
    log:
        "logs/ingest.log",
    shell:
        study.command("ingest")


rule observations:
    """Cases, deaths and hospital beds on one axis of dates."""
    input:
        study.inputs("observations"),
    output:
        "{region}/observations.nc",
        study.done("{region}/observations"),
    log:
        "logs/{region}/observations.log",
    params:
        recipe=study.recipe("observations"),
    shell:
        study.command("{wildcards.region}/observations")


rule region:
    """Population, mortality and contacts."""
    input:
        study.inputs("region"),
    output:
        "{region}/region.nc",
        study.done("{region}/region"),
    log:
        "logs/{region}/region.log",
    params:
        recipe=study.recipe("region"),
    shell:
        study.command("{wildcards.region}/region")


rule severity:
    """The case fatality ratio and the hospital shares."""
    input:
        study.inputs("severity"),
    output:
        "{region}/severity.nc",
        study.done("{region}/severity"),
    log:
        "logs/{region}/severity.log",
    params:
        recipe=study.recipe("severity"),
    shell:
        study.command("{wildcards.region}/severity")


rule length_of_stay:
    """Lengths of stay, fitted to the census."""
    input:
        study.inputs("length_of_stay"),
    output:
        "{region}/length_of_stay.nc",
        study.done("{region}/length_of_stay"),
    log:
        "logs/{region}/length_of_stay.log",
    params:
        recipe=study.recipe("length_of_stay"),
    shell:
        study.command("{wildcards.region}/length_of_stay")
