"""The accounts of a bottleneck problem."""

import math

from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.core.run import Run
from qubo_mip.structures.ledger import Accounts


class Ledger(Accounts):
    def __init__(self, problem: BottleneckData, run: Run) -> None:
        super().__init__(problem, run, problem.next_level(-math.inf), reports=True)
        self.problem = problem
        self.improving = math.inf
        """The threshold that admits exactly the better solutions."""

    def refute(self, threshold: float, by: str) -> None:
        """No solution keeps within the threshold."""
        self.raise_bound(
            math.inf if threshold == math.inf else self.problem.next_level(threshold), by
        )

    def raise_bound(self, level: float, by: str) -> None:
        if level == math.inf:
            self.proof = self.proof or by
        if level < math.inf or self.level is not None:
            self.raise_level(level)

    def between(self, low: float, high: float) -> float:
        """A threshold from the level `low` to below `high`, about half way."""
        return max(low, min(low / 2 + high / 2, math.nextafter(high, -math.inf)))

    def _improved(self) -> None:
        self.improving = math.nextafter(self.level, -math.inf)
