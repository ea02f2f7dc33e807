"""Priors, likelihoods and samplers. Nothing here knows of any model."""
