"""One module for each format of public source. Its `read` returns a table in the form of `data.layouts`."""
