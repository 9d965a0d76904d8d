"""The record of a 0-1 program. It shows nothing itself, but passes its findings on."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.core.arrays import Bits
from qubo_mip.core.compression import compress
from qubo_mip.core.run import Run
from qubo_mip.search.record import Cost, ScaledRecord

Listener = Callable[[Bits | None, Fraction | float, str], None]
"""Is told any new incumbent, the dual bound as a value of the objective, and its source."""


class ProgramRecord(ScaledRecord[Bits]):
    """A cost is an energy of `program.objective`."""

    def __init__(self, program: BinaryProgram, run: Run, listener: Listener) -> None:
        f = self.given = program.objective
        """The objective, whose values the listener is told."""
        super().__init__(run, 1, f.tolerance(), reports=False)
        self._listener, self._compression = listener, compress(f.as_literals()[2])
        linear, quadratic = np.split(self._compression.whole, [f.size])
        f = replace(f, linear=linear, quadratic=quadratic)
        self.program, self.scale = replace(program, objective=f), f.normalised.unit
        """It may have smaller coefficients than the given one, but has the same order of points."""
        self._told: Bits | None = None
        highest = -(-f).lowest_conceivable_energy()
        self.cutoff = float((highest + 1) * self.scale) * 1.001
        self.start_at(f.lowest_conceivable_energy())

    @property
    def is_over(self) -> bool:
        return self.done or self.run.stop is not None

    def as_given(self) -> BinaryProgram:
        return replace(self.program, objective=self.given)

    def replica(self) -> Callable[[Run], "ProgramRecord"]:
        return partial(ProgramRecord, self.as_given(), listener=lambda *_: None)

    def cost(self, point: Bits) -> int:
        return self.program.objective.energy(point)

    def admits(self, point: Bits) -> bool:
        return self.program.meets_rows(point)

    def value(self, cost: Cost) -> Fraction:
        return self.given.value_at(self._compression.original(Fraction(cost)))

    def cost_at(self, value: Fraction) -> Cost:
        f = self.given
        return math.ceil(self._compression.compressed((value - f.constant) / f.unit))

    def offer(self, point: Bits) -> None:
        super().offer(point.astype(np.int8))

    def _changed(self) -> None:
        news = None if self.incumbent is self._told else self.incumbent
        self._told = self.incumbent
        self._listener(news, self.lower, self.proof)
