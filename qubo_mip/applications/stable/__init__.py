"""Vertex covers, independent sets and cliques."""
