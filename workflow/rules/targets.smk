# What can be asked for: everything, or `up_to_<stage>` for one stage in every region and all that it needs.
from epicosmo.pipeline.graph import TARGETS


rule all:
    default_target: True
    localrule: True
    input:
        study.targets(*TARGETS),


for stage in TARGETS:

    rule:
        name:
            f"up_to_{stage}"
        localrule: True
        input:
            study.targets(stage),
