"""The tables that describe a region's people."""

from epicosmo.config.tables import Table


class Contacts(Table):
    country: str | None = None
    """Whose matrices to take from a public source."""


class LifeTable(Table):
    whole_deaths: bool = False
    """Round each age's yearly deaths to whole people, as the MCMA study does."""
