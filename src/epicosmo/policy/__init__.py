"""Scenarios, and what is read from their projections."""
