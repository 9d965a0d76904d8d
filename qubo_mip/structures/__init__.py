"""Feasible sets. Each is written once, and every objective works against `base` and `operations`."""
