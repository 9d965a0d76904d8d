"""The records of the problems over a structure."""

import math
from collections.abc import Callable, Hashable
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.run import Run
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.search.record import Record, ScaledRecord
from qubo_mip.structures.problem import StructureData

NOISE = 1e-12
"""The share of the absolute terms of a floating-point sum that is taken off it as a bound."""


class StructureRecord(Record[Bits]):
    def __init__(
        self, problem: StructureData, run: Run, tolerance: Tolerance | None, reports: bool
    ) -> None:
        super().__init__(run, problem.sign, tolerance, reports)
        self._problem, self.structure = problem, problem.structure

    def offer(self, point: Bits) -> None:
        super().offer(point.astype(np.int8))

    def admits(self, point: Bits) -> bool:
        return self._problem.fault(point) is None

    def solution(self, point: Bits) -> list[Hashable]:
        return self._problem.decode(point)

    def start_from(self, start: Any) -> None:
        if start is not None:
            self._problem.evaluate(start)
            self.offer(self._problem.encode(start))


class SumRecord(StructureRecord, ScaledRecord[Bits]):
    noise: float
    """How far rounding can move the scaled cost of a point."""

    @property
    def margin(self) -> float:
        """How far rounding can keep a bound below the cost of a tie."""
        return 8 * self.noise

    def as_value(self, bound: float) -> Fraction | float:
        """A scaled bound as a value, not rounded up to a cost."""
        if bound >= self.cutoff or bound == -math.inf:
            self.raise_bound(bound, "the bound")
            return self.lower
        return self.value(Fraction(bound) / self.scale)


_Record = TypeVar("_Record", bound=StructureRecord)


def with_margin_closed(
    record: _Record, fresh: Callable[[Run], _Record], search: Callable[[_Record], None]
) -> _Record:
    """If rounding has left a gap, search again with safe bounds. Return the better record."""
    if not record.has_margin:
        return record
    run = record.run
    run.notes.append("rounding left a margin, so our own search went on with safe bounds")
    second = fresh(run.overtime().quiet())
    if record.incumbent is not None:
        second.offer(record.incumbent)
    with suppress(HaltedError), run.phase("search"), second.run.watched():
        search(second)
    record.nodes += second.nodes
    if second.incumbent is not None:
        record.offer(second.incumbent)
    if second.lower <= record.lower:
        return record
    second.run, second.nodes, second.searched = run, record.nodes, True
    second.method, second.formulation = record.method, record.formulation
    second.solver, second.stop = record.solver, record.stop
    return second
