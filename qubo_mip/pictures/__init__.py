"""Drawings of an answer, and of how the search went."""
