"""Graphs as arrays of neighbours."""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Indices, Mask, group_by


def adjacency(size: int, first: Indices, second: Indices) -> tuple[Indices, Indices, Indices]:
    """Return (start, neighbour, edge): vertex v's entries are start[v] : start[v + 1]."""
    start, order = group_by(np.concatenate([first, second]), size)
    return start, np.concatenate([second, first])[order], order % max(len(first), 1)


class Graph(NamedTuple):
    """A simple graph: the neighbours of v are neighbour[start[v] : start[v + 1]], ascending."""

    start: Indices
    neighbour: Indices


def simple_graph(size: int, first: Indices, second: Indices) -> Graph:
    """The graph of these pairs of distinct vertices, which may repeat."""
    keys = np.sort(np.concatenate([first * size + second, second * size + first]))
    keys = keys[np.diff(keys, prepend=-1) != 0]
    start = np.searchsorted(keys, np.arange(size + 1) * size)
    return Graph(start.astype(np.int64), (keys % max(size, 1)).astype(np.int64))


def edges_of(graph: Graph) -> tuple[Indices, Indices]:
    """Each edge once, its smaller end first."""
    vertex = np.repeat(np.arange(len(graph.start) - 1), np.diff(graph.start))
    upward = vertex < graph.neighbour
    return vertex[upward], graph.neighbour[upward]


def edges_within(graph: Graph, kept: Mask) -> tuple[Indices, Indices]:
    first, second = edges_of(graph)
    inside = kept[first] & kept[second]
    return first[inside], second[inside]


def induced(graph: Graph, kept: Mask) -> Graph:
    """The graph on the kept vertices, numbered anew in their order."""
    first, second = edges_within(graph, kept)
    position = np.cumsum(kept) - 1
    return simple_graph(int(kept.sum()), position[first], position[second])
