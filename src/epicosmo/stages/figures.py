"""Draw every figure that the region's results allow."""

from epicosmo.report import check_figures, parameter_figures, projection_figures
from epicosmo.report.style import house_style, save
from epicosmo.stages.context import Context
from epicosmo.stages.reporting import findings_of


def run(context: Context) -> None:
    findings = findings_of(context)
    with house_style():
        for name, draw in (projection_figures.FIGURES | parameter_figures.FIGURES | check_figures.FIGURES).items():
            if (figure := draw(findings)) is not None:
                save(figure, context.folder / "figures" / name, findings.caveat, context.config.report)
