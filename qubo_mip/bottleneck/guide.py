"""The conflicts below the incumbent, with their propagation and a short search, as a `Guide`."""

import math
from fractions import Fraction

import numpy as np

from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.bottleneck.threshold import open_interval
from qubo_mip.conflicts.methods.branch import feasibility_turns
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE
from qubo_mip.core.run import Run
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict
from qubo_mip.structures.guide import Host

_TURNS_PER_NODE = 2


class ThresholdGuide:
    def __init__(self, problem: BottleneckData, host: Host, run: Run) -> None:
        self._problem, self._host, self._run = problem, host, run
        self._below: tuple[Fraction | float, ConflictData] | None = None

    def open(self) -> BottleneckRecord:
        scout = BottleneckRecord(self._problem, self._run)
        open_interval(scout)
        return scout

    def __call__(self, node: Node) -> Verdict:
        while True:
            ceiling, conflicts = self._conflicts()
            if ((node.domain == 1) & (conflicts.partial == 0)).any():
                return EXHAUSTED
            probe = ConflictRecord(conflicts, self._run, reports=False)
            probe.partial = np.where(node.domain == FREE, probe.partial, node.domain)
            is_open, forced = probe.settle("propagation"), probe.partial.copy()
            for _ in zip(range(_TURNS_PER_NODE * is_open), feasibility_turns(probe), strict=False):
                pass
            if probe.incumbent is None:
                return EXHAUSTED if probe.is_refuted else Verdict(-math.inf, [Node(forced)])
            self._host.offer(probe.incumbent)
            if self._host.ceiling == ceiling:
                return Verdict(-math.inf, [Node(forced)])

    def _conflicts(self) -> tuple[Fraction | float, ConflictData]:
        problem, ceiling = self._problem, self._host.ceiling
        if self._below is None or self._below[0] != ceiling:
            level = math.inf
            if ceiling < math.inf:
                lowest = BottleneckRecord(problem, self._run).cost_at(Fraction(ceiling))
                level = math.nextafter(lowest, -math.inf)
            self._below = ceiling, problem.conflicts_above(level)
        return self._below
