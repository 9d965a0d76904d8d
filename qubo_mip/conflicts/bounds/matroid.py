"""The bound l* of Zhang 2.3.1: a clique partition of the conflicts is kept in the subproblem."""

import math
from collections.abc import Callable

import numpy as np

from qubo_mip.conflicts.bounds.lagrangian import Dual, Lagrangian
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE, Bits, Floats, Indices, group_by
from qubo_mip.graphs.adjacency import Graph, edges_of
from qubo_mip.graphs.cliques import partition_into_cliques
from qubo_mip.mip.program import Rows
from qubo_mip.structures.operations import restrict
from qubo_mip.structures.record import NOISE
from qubo_mip.structures.tree.intersection import cheapest_rainbow_tree

_COST_BITS = 44
_POLISHING_STEPS = 10


class MatroidRelaxation(Lagrangian):
    """The intersection polytope is integral, so pricing the cliques too has the same best bound.

    The ascent therefore runs on the cheap spanning-tree subproblem. Then the cliques' prices are
    dropped and the intersection is solved, which can only raise the bound.
    """

    def __init__(
        self, record: ConflictRecord, partition: Callable[[Graph], Indices] = partition_into_cliques
    ) -> None:
        graph = record.core().graph
        size = len(graph.start) - 1
        self._clique_of = partition(graph)
        start, member = group_by(self._clique_of, int(self._clique_of.max(initial=-1)) + 1)
        ends = np.transpose(edges_of(graph))
        across = ends[self._clique_of[ends[:, 0]] != self._clique_of[ends[:, 1]]]
        self._pairs = Rows.of_equal_length(across, 1, 1, size)
        cliques = Rows.at_most(start, member, np.ones(size), 1, size)
        super().__init__(record, Rows.stack([self._pairs, cliques], size))
        self._tree = restrict(record.structure.without_side_rows().shape(), self.core.fixed)

    def bound_child(self, dual: Dual) -> None:
        super().bound_child(dual)
        if dual.bound < self.record.cutoff:
            self._intersect(dual, dual.price[: len(self._pairs)])

    def polish_root(self) -> None:
        """Subgradient steps with the intersection as the subproblem."""
        root = self.root
        price, length = root.price[: len(self._pairs)], 1e-3 * self.reach
        for _ in range(_POLISHING_STEPS):
            x = None if root.bound >= self.record.cutoff else self._intersect(root, price)
            if x is None:
                return
            excess = self._pairs.matrix @ x - 1
            excess[(price == 0) & (excess < 0)] = 0
            price = np.maximum(price + length * excess / max(excess @ excess, 1), 0)

    def _intersect(self, dual: Dual, price: Floats) -> Bits | None:
        core, free = self.core, dual.partial == FREE
        cost = core.cost + price @ self._pairs.matrix
        whole, scale = _rounded_down(cost[free])
        tree = cheapest_rainbow_tree(
            restrict(self._tree, dual.partial), whole, self._clique_of[free]
        )
        if tree is None:
            dual.bound = math.inf
            return None
        x = dual.partial.copy()
        x[free] = tree
        value = core.constant + cost[dual.partial == 1].sum() + int(whole @ tree) / scale
        noise = self.record.noise + NOISE * 3 * price.sum()
        dual.bound = max(dual.bound, float(value - price.sum() - noise))
        if self.offers:
            self.record.offer(core.lift(x))
        return x


def _rounded_down(cost: Floats) -> tuple[Indices, float]:
    """Whole numbers that are at most scale * cost, and the scale, a power of two."""
    scale = math.ldexp(1, _COST_BITS - math.frexp(np.abs(cost).max(initial=1))[1])
    return np.floor(cost * scale).astype(np.int64), scale
