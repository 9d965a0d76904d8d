"""Matchings of every row to a column of its own."""
