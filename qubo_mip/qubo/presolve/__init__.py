"""Reductions that keep an optimum."""
