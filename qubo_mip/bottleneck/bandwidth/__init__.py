"""Bandwidth: a bottleneck assignment of vertices to positions, with searches of its own."""
