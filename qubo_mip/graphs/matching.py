"""A matching with the most edges in any graph, by Edmonds's blossoms.

Unlike that of networkx, it starts from a greedy matching and can be interrupted.
"""

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.graphs.adjacency import Graph


def partition_by_matching(graph: Graph) -> Indices:
    """Number the pairs of a maximum matching and the single vertices; give each vertex its part."""
    size = len(graph.start) - 1
    neighbours = np.split(graph.neighbour, graph.start[1:-1])
    mate = np.full(size, -1)
    for v in np.argsort(np.diff(graph.start), kind="stable").tolist():
        single = neighbours[v][mate[neighbours[v]] < 0]
        if mate[v] < 0 and len(single):
            mate[v], mate[single[0]] = single[0], v
    for v in range(size):
        if mate[v] < 0 and len(neighbours[v]):
            _AlternatingTree(neighbours, mate, v).augment()
    lowest = np.where(mate < 0, np.arange(size), np.minimum(mate, np.arange(size)))
    return np.unique(lowest, return_inverse=True)[1]


class _AlternatingTree:
    def __init__(self, neighbours: list[Indices], mate: Indices, root: int) -> None:
        self._neighbours, self._mate, self._root = neighbours, mate, root
        self._parent, self._base = np.full(len(mate), -1), np.arange(len(mate))
        self._outer = self._base == root

    def augment(self) -> None:
        """Match the root too, if an alternating path leads to another single vertex."""
        mate, parent, base, outer = self._mate, self._parent, self._base, self._outer
        queue = [self._root]
        for v in queue:
            halt_if_stopped()
            around = self._neighbours[v]
            for w in around[base[around] != base[v]].tolist():
                if outer[w] and base[w] != base[v]:
                    queue += self._shrink(v, w)
                elif not outer[w] and parent[w] < 0:
                    parent[w] = v
                    if mate[w] < 0:
                        self._flip_from(w)
                        return
                    outer[mate[w]] = True
                    queue.append(int(mate[w]))

    def _flip_from(self, end: int) -> None:
        while end >= 0:
            v = int(self._parent[end])
            following = int(self._mate[v])
            self._mate[end], self._mate[v], end = v, end, following

    def _bases_above(self, v: int) -> list[int]:
        path = [int(self._base[v])]
        while path[-1] != self._root:
            path.append(int(self._base[self._parent[self._mate[path[-1]]]]))
        return path

    def _shrink(self, v: int, w: int) -> list[int]:
        """Merge the odd cycle that the edge closes. Return the vertices that become outer."""
        mate, parent, base = self._mate, self._parent, self._base
        above_v = set(self._bases_above(v))
        top = next(b for b in self._bases_above(w) if b in above_v)
        on_cycle = np.zeros(len(mate), np.bool_)
        for u, across in ((v, w), (w, v)):
            while base[u] != top:
                on_cycle[[base[u], base[mate[u]]]] = True
                parent[u], across = across, int(mate[u])
                u = int(parent[across])
        inside = on_cycle[base]
        fresh = np.flatnonzero(inside & ~self._outer)
        base[inside], self._outer[fresh] = top, True
        return fresh.tolist()
