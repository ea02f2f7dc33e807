# Forecasts and backtests, which run only when they are asked for.


rule forecast:
    """Forecast the fitted series."""
    input:
        study.inputs("forecast"),
    output:
        "{branch}/forecast.nc",
        study.done("{branch}/forecast"),
    log:
        "logs/{branch}/forecast.log",
    params:
        recipe=study.recipe("forecast"),
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(30),
    shell:
        study.command("{wildcards.branch}/forecast")


rule forecast_report:
    """The forecast's figure and table."""
    input:
        study.inputs("forecast_report"),
    output:
        "{branch}/tables/forecast.csv",
        study.done("{branch}/forecast_report"),
    log:
        "logs/{branch}/forecast_report.log",
    params:
        recipe=study.recipe("forecast_report"),
    resources:
        mem_mb=study.doubling(2000),
        runtime=study.doubling(10),
    shell:
        study.command("{wildcards.branch}/forecast_report")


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
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(15),
    shell:
        study.command("hub")


rule backtest:
    """Refit and forecast at past dates."""
    input:
        study.inputs("backtest"),
    output:
        "{branch}/backtest.nc",
        study.done("{branch}/backtest"),
    log:
        "logs/{branch}/backtest.log",
    params:
        recipe=study.recipe("backtest"),
    threads: study.share_of_cores
    resources:
        mem_mb=study.doubling(4000),
        runtime=study.doubling(240),
    shell:
        study.command("{wildcards.branch}/backtest")


rule scores:
    """Score the backtest against the baseline."""
    input:
        study.inputs("scores"),
    output:
        "{branch}/tables/scores.csv",
        study.done("{branch}/scores"),
    log:
        "logs/{branch}/scores.log",
    params:
        recipe=study.recipe("scores"),
    resources:
        mem_mb=study.doubling(2000),
        runtime=study.doubling(10),
    shell:
        study.command("{wildcards.branch}/scores")
