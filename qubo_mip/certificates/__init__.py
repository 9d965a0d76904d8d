"""Proofs that others can check: the search that writes them, and a `checker` that stands alone."""
