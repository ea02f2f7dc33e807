"""A region's forecast as a figure and a table."""

from epicosmo.forecast.hub import hub_rows
from epicosmo.report.findings import caveat_of
from epicosmo.report.forecast_figures import forecast_figure
from epicosmo.report.spreadsheets import write_table
from epicosmo.report.style import house_style, save
from epicosmo.stages.context import Context


def run(context: Context) -> None:
    results, caveat = context.datasets("forecast", "observations"), caveat_of(context.result("posterior"))
    write_table(hub_rows(results["forecast"]), context.folder / "tables" / "forecast.csv", caveat)
    with house_style():
        figure = forecast_figure(results["forecast"], results["observations"])
        save(figure, context.folder / "figures" / "forecast", caveat, context.config.report)
