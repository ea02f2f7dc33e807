"""The schema of a study's config, and how it is loaded."""
