"""Joins a model and its data into a problem for a sampler."""
