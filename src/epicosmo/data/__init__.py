"""Public sources and users' tables, read into one tidy form."""
