"""Searches for good solutions."""
