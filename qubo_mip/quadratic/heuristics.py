"""Exchange and tabu search. They prove nothing unless a bound is met."""

import math

from qubo_mip.conflicts.methods.branch import any_solution
from qubo_mip.conflicts.problem import without_conflicts
from qubo_mip.quadratic.ledger import Ledger
from qubo_mip.structures.pair_walk import PairWalker

_WORK_PER_WALK = 1_000_000
_PATIENCE = 40


class Restarts:
    """Tabu walks, each from the shaken best point of the last."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._walker = PairWalker(ledger.structure.shape(), ledger.costs, ledger.run)
        if ledger.x is None:
            first = any_solution(without_conflicts(ledger.structure), ledger.run)
            if first.x is not None:
                ledger.offer(first.x)
            elif first.proof is not None:
                ledger.raise_bound(math.inf, first.proof)
        self._x = None if ledger.x is None else ledger.x.copy()

    def descend(self) -> None:
        if self._x is not None:
            self._ledger.offer(self._walker.walk(self._x, work=2**60, tenure=0))

    def walk(self) -> None:
        ledger, walker = self._ledger, self._walker
        if self._x is None or ledger.x is None or ledger.done:
            return
        size = len(self._x)
        with ledger.run.phase("heuristic"):
            tenure = 4 + 2 * math.isqrt(size)
            best = walker.walk(self._x, min(300 * size**2, max(_WORK_PER_WALK, 600 * size)), tenure)
            ledger.offer(best)
            self._x = best if walker.random.random() < 0.8 else ledger.x.copy()
            walker.shake(self._x, 2 + int(walker.random.integers(1 + self._x.sum() // 2)))


def descend(ledger: Ledger) -> None:
    Restarts(ledger).descend()


def search_by_tabu(ledger: Ledger) -> None:
    """Go on until the time limit, or without one until nothing better turns up."""
    restarts, failures, run = Restarts(ledger), 0, ledger.run
    while (failures < _PATIENCE or math.isfinite(run.remaining)) and not (ledger.done or run.stop):
        before = ledger.level
        restarts.walk()
        failures = failures + 1 if ledger.level == before else 0
