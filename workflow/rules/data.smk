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
        "{branch}/observations.nc",
        study.done("{branch}/observations"),
    log:
        "logs/{branch}/observations.log",
    params:
        recipe=study.recipe("observations"),
    resources:
        mem_mb=study.doubling(2000),
        runtime=study.doubling(10),
    shell:
        study.command("{wildcards.branch}/observations")


rule region:
    """Population, mortality and contacts."""
    input:
        study.inputs("region"),
    output:
        "{branch}/region.nc",
        study.done("{branch}/region"),
    log:
        "logs/{branch}/region.log",
    params:
        recipe=study.recipe("region"),
    resources:
        mem_mb=study.doubling(2000),
        runtime=study.doubling(10),
    shell:
        study.command("{wildcards.branch}/region")


rule severity:
    """The case fatality ratio and the hospital shares."""
    input:
        study.inputs("severity"),
    output:
        "{branch}/severity.nc",
        study.done("{branch}/severity"),
    log:
        "logs/{branch}/severity.log",
    params:
        recipe=study.recipe("severity"),
    resources:
        mem_mb=study.doubling(2000),
        runtime=study.doubling(10),
    shell:
        study.command("{wildcards.branch}/severity")


rule length_of_stay:
    """Lengths of stay, fitted to the census."""
    input:
        study.inputs("length_of_stay"),
    output:
        "{branch}/length_of_stay.nc",
        study.done("{branch}/length_of_stay"),
    log:
        "logs/{branch}/length_of_stay.log",
    params:
        recipe=study.recipe("length_of_stay"),
    resources:
        mem_mb=study.doubling(2000),
        runtime=study.doubling(10),
    shell:
        study.command("{wildcards.branch}/length_of_stay")


rule change_points:
    """The dates at which mobility changed course."""
    input:
        study.inputs("change_points"),
    output:
        "{branch}/tables/change-points.csv",
        study.done("{branch}/change_points"),
    log:
        "logs/{branch}/change_points.log",
    params:
        recipe=study.recipe("change_points"),
    resources:
        mem_mb=study.doubling(2000),
        runtime=study.doubling(10),
    shell:
        study.command("{wildcards.branch}/change_points")
