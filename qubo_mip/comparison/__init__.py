"""Grids of runs, each in a process of its own, and their tables and report."""
