"""Draw every figure that the region's results allow."""

from epicosmo.report import (
    averted_figure,
    check_figures,
    economy_figures,
    least_squares_figure,
    parameter_figures,
    projection_figures,
)
from epicosmo.report.style import house_style, save
from epicosmo.stages.context import Context
from epicosmo.stages.reporting import findings_of, own_parts

_SHARED = (
    projection_figures.FIGURES
    | parameter_figures.FIGURES
    | check_figures.FIGURES
    | least_squares_figure.FIGURES
    | averted_figure.FIGURES
    | economy_figures.FIGURES
)


def run(context: Context) -> None:
    findings = findings_of(context)
    with house_style():
        for name, draw in (_SHARED | own_parts(context, "FIGURES")).items():
            if (figure := draw(findings)) is not None:
                save(figure, context.folder / "figures" / name, findings.caveat, context.config.report)
