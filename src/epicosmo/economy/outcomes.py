"""What the economy adds to a model's outcomes. Money is in the units of the input-output table."""

from epicosmo.models.declaration import Outcome

_SECTOR = ("sector",)
OUTCOMES = {
    "gdp": Outcome("GDP", daily=True),
    "gdp_lost": Outcome("GDP lost to distancing, travel bans and the load on hospitals", daily=True),
    "gdp_lost_share": Outcome("GDP lost, as a share of GDP without the epidemic"),
    "forced_saving": Outcome("Final demand that could not be met", daily=True),
    "value_added": Outcome("Value added", daily=True, by=_SECTOR),
    "utilisation": Outcome("Output as a share of normal capacity", by=_SECTOR),
}
