"""Separation of valid inequalities."""
