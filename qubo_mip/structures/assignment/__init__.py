"""Perfect matchings of rows to columns."""
