"""Rounding a point of the `cut` relaxation along its most decided edges."""

import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Indices, Mask
from qubo_mip.core.kernels import kernel
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.qubo.cuts.odd_cycles import CutGraph
from qubo_mip.qubo.heuristics.landscape import Landscape
from qubo_mip.qubo.heuristics.tabu import TabuSearch


class TreeRounding:
    """Follow a spanning tree of the edges nearest to 0 or 1, then polish by a short tabu walk."""

    def __init__(self, polynomial: Polynomial, graph: CutGraph, run: Run) -> None:
        self._polynomial, self._graph = polynomial, graph
        self._tabu = TabuSearch(Landscape(polynomial), np.random.default_rng(run.options.seed))

    def __call__(self, point: Floats) -> Floats:
        f, graph = self._polynomial, self._graph
        value = point[graph.column]
        order = np.argsort(-np.abs(value - 0.5), kind="stable")
        side = _sides(f.size + 1, graph.first[order], graph.second[order], value[order] > 0.5)
        x = self._tabu.walk(side[: f.size] ^ side[graph.apex], moves=2 * f.size)
        return np.concatenate([x, x[f.first] ^ x[f.second]], dtype=np.float64)


@kernel
def _sides(vertices: int, first: Indices, second: Indices, is_cut: Mask) -> Bits:
    """Obey each edge in turn unless earlier ones have decided it (union-find with parities)."""
    leader, members = np.arange(vertices), np.ones(vertices, np.int64)
    differs = np.zeros(vertices, np.int8)
    for edge in range(len(first)):
        u, v, apart = first[edge], second[edge], int(is_cut[edge])
        while leader[u] != u:
            u, apart = leader[u], apart ^ differs[u]
        while leader[v] != v:
            v, apart = leader[v], apart ^ differs[v]
        if u != v:
            if members[u] > members[v]:
                u, v = v, u
            leader[u], differs[u] = v, apart
            members[v] += members[u]
    side = np.zeros(vertices, np.int8)
    for vertex in range(vertices):
        u = vertex
        while leader[u] != u:
            side[vertex] ^= differs[u]
            u = leader[u]
    return side
