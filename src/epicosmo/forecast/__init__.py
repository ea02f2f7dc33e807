"""Short-term forecasts, their files for a hub, and their scores."""
