"""What is left of a graph after all the reductions, and the way back."""

import math

import numpy as np

from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.run import Run
from qubo_mip.qubo.stable.graph import WeightedGraph
from qubo_mip.qubo.stable.rules import ShrinkingGraph

_SMALLEST_WORTH_GROWING = 250
_TOLERATED_GROWTH = 30
_DENSEST_WORTH_GROWING = 25


class ReducedGraph:
    def __init__(self, graph: WeightedGraph) -> None:
        self.graph, self.gained = graph, 0
        self._stages: list[tuple[ShrinkingGraph, Indices]] = []

    def lift(self, x: Bits) -> Bits:
        for stage, vertices in reversed(self._stages):
            x = stage.lift(vertices[x == 1])
        return x

    def reduce(self, run: Run, by_rules: bool = True) -> None:
        stage = ShrinkingGraph(self.graph)
        stage.reduce(run, by_rules)
        self._keep(stage)

    def shrink_by_growing(self, run: Run, tolerated: float = _TOLERATED_GROWTH) -> None:
        """Structions that add vertices often open the way to rules that remove more."""
        size, edges = self.graph.size, len(self.graph.first)
        if tolerated == _TOLERATED_GROWTH and (
            size < _SMALLEST_WORTH_GROWING or 2 * edges > _DENSEST_WORTH_GROWING * size
        ):
            return
        stage, sizes = self._grown(math.inf, tolerated, run)
        if stage.near and min(sizes) < size:  # there is no undoing, so go the same way again
            stage, sizes = self._grown(int(np.argmin(sizes)), tolerated, run)
        if sizes[-1] < size:
            self._keep(stage)

    def _grown(self, steps: float, tolerated: float, run: Run) -> tuple[ShrinkingGraph, list[int]]:
        stage = ShrinkingGraph(self.graph)
        stage.reduce(run)
        sizes, smallest = [len(stage.near)], len(stage.near)
        while (
            len(sizes) <= steps
            and sizes[-1] <= smallest + tolerated
            and not run.stop
            and stage.grow(run)
        ):
            sizes.append(len(stage.near))
            smallest = min(smallest, sizes[-1])
        return stage, sizes

    def _keep(self, stage: ShrinkingGraph) -> None:
        vertices, self.graph = stage.rest()
        self._stages.append((stage, vertices))
        self.gained += stage.gained
