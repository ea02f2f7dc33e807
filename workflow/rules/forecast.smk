# Forecasts and backtests, which run only when they are asked for.


rule forecast:
    """Forecast the fitted series."""
    input:
        study.inputs("forecast"),
    output:
        "{region}/forecast.nc",
        study.done("{region}/forecast"),
    log:
        "logs/{region}/forecast.log",
    params:
        recipe=study.recipe("forecast"),
    shell:
        study.command("{wildcards.region}/forecast")


rule forecast_report:
    """The forecast's figure and table."""
    input:
        study.inputs("forecast_report"),
    output:
        "{region}/tables/forecast.csv",
        study.done("{region}/forecast_report"),
    log:
        "logs/{region}/forecast_report.log",
    params:
        recipe=study.recipe("forecast_report"),
    shell:
        study.command("{wildcards.region}/forecast_report")


rule hub:
    """Every region's forecast, also in the hubverse's layout."""
    input:
        study.inputs("hub"),
    output:
        "forecast.csv",
        study.done("hub"),
    log:
        "logs/hub.log",
    params:
        recipe=study.recipe("hub"),
    shell:
        study.command("hub")


rule backtest:
    """Refit and forecast at past dates."""
    input:
        study.inputs("backtest"),
    output:
        "{region}/backtest.nc",
        study.done("{region}/backtest"),
    log:
        "logs/{region}/backtest.log",
    params:
        recipe=study.recipe("backtest"),
    threads: study.share_of(workflow.cores)
    shell:
        study.command("{wildcards.region}/backtest")


rule scores:
    """Score the backtest against the baseline."""
    input:
        study.inputs("scores"),
    output:
        "{region}/tables/scores.csv",
        study.done("{region}/scores"),
    log:
        "logs/{region}/scores.log",
    params:
        recipe=study.recipe("scores"),
    shell:
        study.command("{wildcards.region}/scores")
