"""The cheapest spanning tree with at most one edge of each class: weighted matroid intersection."""

import numpy as np

from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.structures.tree.kernels import TreeShape, rooted

_UNREACHED = 2**62


def cheapest_rainbow_tree(shape: TreeShape, cost: Indices, class_of: Indices) -> Bits | None:
    """Exact for whole costs. None if there is no such tree."""
    x = np.zeros(len(cost), np.int8)
    class_of = np.unique(class_of, return_inverse=True)[1]  # the kernel indexes by class
    for _ in range(shape.vertices - 1):
        halt_if_stopped()
        if not _augment(shape, cost, class_of, x):
            return None
    return x


@kernel
def _augment(shape: TreeShape, cost: Indices, class_of: Indices, x: Bits) -> bool:
    """Grow the cheapest forest of its size by one edge, along a shortest path of exchanges.

    The path starts with an edge of an unused class. Each entering edge either joins two trees,
    which ends the path, or pushes out an edge of its cycle, whose class then admits the next.
    Of the shortest paths it must be one with the fewest edges, which the rounds ensure.
    """
    size, forest = len(x), rooted(shape, x)
    holder, root = np.full(size, -1), np.arange(shape.vertices)
    for vertex in forest.order:
        if forest.parent[vertex] >= 0:
            holder[class_of[forest.edge[vertex]]] = forest.edge[vertex]
            root[vertex] = root[forest.parent[vertex]]

    length, previous = np.full(size, _UNREACHED), np.full(size, -1)
    fresh = np.zeros(size, np.bool_)
    last, shortest, changed = -1, _UNREACHED, True
    while changed:
        changed = False
        for edge in range(size):
            leaving = holder[class_of[edge]]
            before = 0 if leaving < 0 else length[leaving]
            fresh[edge] = (
                x[edge] == 0 and before < _UNREACHED and before + cost[edge] < length[edge]
            )
            if fresh[edge]:
                length[edge], previous[edge] = before + cost[edge], leaving
        for edge in range(size):
            u, v = shape.first[edge], shape.second[edge]
            if fresh[edge] and root[u] != root[v] and length[edge] < shortest:
                last, shortest = edge, length[edge]
            while fresh[edge] and root[u] == root[v] and u != v:
                if forest.depth[u] < forest.depth[v]:
                    u, v = v, u
                leaving, u = forest.edge[u], forest.parent[u]
                if length[edge] - cost[leaving] < length[leaving]:
                    length[leaving], previous[leaving] = length[edge] - cost[leaving], edge
                    changed = True
    found = last >= 0
    while last >= 0:
        x[last], last = 1 - x[last], previous[last]
    return found
