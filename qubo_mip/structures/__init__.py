"""Feasible sets. Each is written once; every objective works against `base` and `operations`."""
