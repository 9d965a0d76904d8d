"""Structures whose elements are the edges of a graph."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.structures.base import Structure

Edge = tuple[Hashable, ...]


class EdgeSets(Structure):
    """An edge is (u, v) in either order, or (u, v, key) among parallel edges."""

    element = "edge"

    def __init__(self, vertices: Iterable[Hashable], edges: Sequence[Edge]) -> None:
        number = {vertex: k for k, vertex in enumerate(vertices)}
        ends = [[number.setdefault(vertex, len(number)) for vertex in edge[:2]] for edge in edges]
        self.first, self.second = np.array(ends, np.int64).reshape(-1, 2).T.copy()
        self.labels: Sequence[Edge] = tuple(edges)
        self.vertex_labels = tuple(number)
        self.vertices = max(len(number), 1)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        parallel = Counter(frozenset(edge[:2]) for edge in self.labels)
        positions: dict[Hashable, int] = {}
        for k, (u, v, *key) in enumerate(self.labels):
            positions[u, v, *key] = positions[v, u, *key] = k
            if parallel[frozenset((u, v))] == 1:
                positions[u, v] = positions[v, u] = k
        return positions

    def _missing(self, label: Any) -> str:
        for u, v, *_ in self.labels:
            if isinstance(label, tuple) and label in ((u, v), (v, u)):
                return f"{label!r} has parallel edges: name one as (u, v, key)"
        return f"the graph has no edge {label!r}"
