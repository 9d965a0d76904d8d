"""Exchange and tabu search. They prove nothing unless a bound is met."""

import math

from qubo_mip.conflicts.methods.branch import any_solution
from qubo_mip.conflicts.problem import without_conflicts
from qubo_mip.quadratic.packing import Repacker
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.structures.linear.structure import packing_weights
from qubo_mip.structures.pair_walk import PairWalker

_WORK_PER_WALK = 1_000_000
_PATIENCE = 40
_REPACKINGS_PER_WALK, _STEPS_AFTER_REPACKING = 25, 10


class Restarts:
    """Tabu walks, each from the shaken best point of the last."""

    def __init__(self, record: QuadraticRecord) -> None:
        self._record = record
        self._walker = PairWalker(record.structure.shape(), record.costs, record.run)
        if record.incumbent is None:
            first = any_solution(without_conflicts(record.structure), record.run)
            if first.incumbent is not None:
                record.offer(first.incumbent)
            elif first.is_refuted:
                record.claim(math.inf, first.proof)
        self._x = None if record.incumbent is None else record.incumbent.copy()
        self._repacker, weight = None, packing_weights(record.structure)
        if weight is not None and record.incumbent is not None:
            capacity = record.structure.shape().limit[0]
            self._repacker = Repacker(record.costs.left, weight, capacity, self._walker.random)

    def descend(self) -> None:
        if self._x is not None:
            self._record.offer(self._walker.walk(self._x, work=2**60, tenure=0))

    def walk(self) -> None:
        record, walker = self._record, self._walker
        if self._x is None or record.incumbent is None or record.done:
            return
        if self._repacker is not None:
            self._repack(self._repacker)
        size = len(self._x)
        with record.run.phase("heuristic"):
            tenure = 4 + 2 * math.isqrt(size)
            best = walker.walk(self._x, min(300 * size**2, max(_WORK_PER_WALK, 600 * size)), tenure)
            record.offer(best)
            self._x = best if walker.random.random() < 0.8 else record.incumbent.copy()
            walker.shake(self._x, 2 + int(walker.random.integers(1 + self._x.sum() // 2)))

    def _repack(self, repacker: Repacker) -> None:
        record, x = self._record, repacker.from_everything()
        with record.run.phase("heuristic"):
            for _ in range(_REPACKINGS_PER_WALK):
                record.offer(self._walker.walk(x, _STEPS_AFTER_REPACKING * len(x) ** 2, tenure=0))
                if record.incumbent is None or record.run.stop:
                    return
                x = repacker.around(record.incumbent)


def descend(record: QuadraticRecord) -> None:
    Restarts(record).descend()


def search_by_tabu(record: QuadraticRecord) -> None:
    """Go on until the time limit, or without one until nothing better turns up."""
    restarts, failures, run = Restarts(record), 0, record.run
    while (failures < _PATIENCE or math.isfinite(run.remaining)) and not (record.done or run.stop):
        before = record.primal_bound
        restarts.walk()
        failures = failures + 1 if record.primal_bound == before else 0
