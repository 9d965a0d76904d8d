"""The record of a bottleneck problem. Its costs are levels, which are compared exactly."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.core.arrays import Bits
from qubo_mip.core.run import Run
from qubo_mip.search.record import Cost, ScaledRecord
from qubo_mip.structures.record import StructureRecord


class BottleneckRecord(StructureRecord, ScaledRecord[Bits]):
    primal_bound: float
    dual_bound: float

    def __init__(self, problem: BottleneckData, run: Run) -> None:
        super().__init__(problem, run, None, reports=True)
        self.problem = problem
        self.start_at(problem.next_level(-math.inf))

    def replica(self) -> Callable[[Run], "BottleneckRecord"]:
        return partial(BottleneckRecord, self.problem)

    def _cutoff_for(self, cost: Cost) -> float:
        return float(cost)

    def cost(self, point: Bits) -> float:
        return self.problem.cost(point)

    def value(self, cost: Cost) -> Fraction:
        return self.problem.value_at(float(cost))

    def cost_at(self, value: Fraction) -> Cost:
        """The lowest level whose value is at least this."""
        problem, level = self.problem, self.problem.level_at(value)
        is_a_level = problem.next_level(math.nextafter(level, -math.inf)) == level
        return (
            level if is_a_level and problem.value_at(level) == value else problem.next_level(level)
        )

    @property
    def improving(self) -> float:
        """The threshold that admits exactly the better solutions."""
        return math.inf if self.incumbent is None else math.nextafter(self.primal_bound, -math.inf)

    def refute(self, threshold: float, source: str) -> None:
        """No solution keeps within the threshold."""
        self.claim(
            math.inf if threshold == math.inf else self.problem.next_level(threshold), source
        )

    def between(self, low: float, high: float) -> float:
        """A threshold from the level `low` to below `high`, about half way."""
        return max(low, min(low / 2 + high / 2, math.nextafter(high, -math.inf)))
