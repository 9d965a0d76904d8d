"""Every solution of a bottleneck problem below a ceiling: those within ever higher thresholds."""

import math
from fractions import Fraction

from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.conflicts import listing
from qubo_mip.core.arrays import Bits
from qubo_mip.core.run import Run
from qubo_mip.search.ceiling import Ceiling, Collector

_MOST_IDLE_OFFERS = 200
"""After so many solutions above the ceiling, a lower threshold is worth a fresh start."""


def list_solutions(problem: BottleneckData, optimum: Bits, collector: Collector, run: Run) -> bool:
    """False if the run stops first."""
    lowest, stride = problem.cost(optimum), 0  # all below the lowest level have been offered
    while lowest < math.inf and collector.ceiling().admits(problem.value_at(lowest)):
        threshold = lowest
        for _ in range(stride):
            higher = problem.next_level(threshold)
            if higher == math.inf or not collector.ceiling().admits(problem.value_at(higher)):
                break
            threshold = higher
        within = _Within(problem, threshold, collector)
        conflicts = problem.conflicts_above(threshold)
        if not listing.list_solutions(conflicts, Collector(within.offer, within.ceiling), run):
            return False
        if not within.is_too_high:
            lowest, stride = problem.next_level(threshold), 2 * stride + 1
    return True


class _Within:
    """It takes all the solutions within a threshold, unless that turns out to be too high."""

    def __init__(self, problem: BottleneckData, threshold: float, collector: Collector) -> None:
        self._value, self._collector = problem.value_at(threshold), collector
        self._idle_offers = 0

    @property
    def is_too_high(self) -> bool:
        return self._idle_offers >= _MOST_IDLE_OFFERS

    def offer(self, x: Bits) -> None:
        self._collector.offer(x)
        self._idle_offers += not self._collector.ceiling().admits(self._value)

    def ceiling(self) -> Ceiling:
        """In the conflict problem, every solution costs 0."""
        return Ceiling(Fraction(0)) if self.is_too_high else Ceiling()
