"""Exact answers to: is there a solution with no pair above this threshold?"""
