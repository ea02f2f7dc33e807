"""A region's people and their contacts."""
