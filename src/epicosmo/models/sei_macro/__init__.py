"""SEI's epidemic-macroeconomic model."""
