"""A covering knapsack within a threshold is an independent set of enough weight."""

import numpy as np

from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.core.arrays import Bits
from qubo_mip.graphs.independent_set import HeavySetSearch
from qubo_mip.structures.linear.structure import LinearSystem


class KnapsackProbe:
    def __init__(self, problem: BottleneckData, threshold: float) -> None:
        assert isinstance(problem.structure, LinearSystem)
        row = problem.structure.covering_row()
        assert row is not None
        weights = np.zeros(problem.structure.size, np.int64)
        weights[row.columns] = -row.whole
        self._levels = np.maximum(problem.pair_costs.left, problem.pair_costs.left.T)
        self._search = HeavySetSearch(self._levels > threshold, weights, -row.whole_limit)
        self.finished, self.nodes = False, 0

    def tighten(self, threshold: float) -> None:
        self._search.add_edges(self._levels > threshold)
        self.finished = self._search.finished

    def move_to(self, domain: Bits) -> None:
        self._search.move_to(domain)
        self.finished = self._search.finished

    def remainder(self) -> list[Bits]:
        return self._search.remainder()

    def advance(self) -> Bits | None:
        x = self._search.advance()
        self.finished, self.nodes, self._search.nodes = self._search.finished, self._search.nodes, 0
        return x
