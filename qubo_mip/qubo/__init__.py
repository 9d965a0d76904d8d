"""Unconstrained quadratic 0-1 problems."""
