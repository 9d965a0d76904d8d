"""Compiling ahead of need, by solving small problems of every kind."""
