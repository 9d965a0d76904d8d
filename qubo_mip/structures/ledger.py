"""Exact accounts of one solve over a structure: the best solution and the bound."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits, Integers
from qubo_mip.core.exact import Number
from qubo_mip.core.proof import IMPRECISE_NOTE, is_negligible
from qubo_mip.core.result import Result, Stop
from qubo_mip.core.run import Run
from qubo_mip.structures.problem import StructureData

NOISE = 1e-12
"""The share of the absolute terms of a floating-point sum that is taken off it as a bound."""


class Accounts(ABC):
    """Each solution has a level, which orders them exactly. None lies below `lowest`."""

    def __init__(self, problem: StructureData, run: Run, lowest: Any, reports: bool) -> None:
        self._problem, self.structure, self.run = problem, problem.structure, run
        self._reports = reports
        self.x: Bits | None = None
        self.level: Any = None
        self.lowest = lowest
        self.proof: str | None = None
        """What showed that no further solution is of interest."""
        self.violations: int | None = None
        self.stop, self.nodes = Stop.COMPLETED, 0
        self.formulation: str | None = None
        self.solver: str | None = None

    @property
    def done(self) -> bool:
        return self.proof is not None or (self.level is not None and self.lowest >= self.level)

    @property
    def objective(self) -> Number | None:
        return None if self.level is None else self._problem.objective_at(self.level)

    @property
    def lower(self) -> Fraction | float:
        """A bound of the minimisation form."""
        infeasible = self.proof is not None and self.x is None
        return math.inf if infeasible else self._problem.value_at(self.lowest)

    def offer(self, x: Bits) -> None:
        """Check a point, and keep it if it is a better solution."""
        x = x.astype(np.int8)
        level = self._problem.cost(x)
        if (self.level is None or level < self.level) and self._admits(x):
            self.x, self.level = x, level
            self._improved()
            self._report()

    def raise_level(self, level: Any) -> None:
        if level > self.lowest:
            self.lowest = level if self.level is None else min(level, self.level)
            self._report()

    def result(self, method: str, proved: bool) -> Result:
        problem, run = self._problem, self.run
        return run.result(
            proved=proved,
            stop=Stop.COMPLETED if self.done else run.stop or self.stop,
            objective=self.objective,
            bound=problem.user_bound(self.lower),
            solution=None if self.x is None else problem.decode(self.x),
            nodes=self.nodes,
            formulation=run.options.formulation or self.formulation,
            method=method,
            solver=run.options.solver or self.solver,
            proof=self.proof,
            violations=self.violations,
        )

    def _admits(self, x: Bits) -> bool:
        return self._problem.fault(x) is None

    @abstractmethod
    def _improved(self) -> None:
        """Called when a better solution has been kept."""

    def _report(self) -> None:
        if self._reports and self.lower < math.inf:
            self.run.report(self.objective, self._problem.user_bound(self.lower))


class SumAccounts(Accounts):
    """For whole levels that are sums, and that cost `step` each in the floating-point searches."""

    step: Fraction
    noise: float
    """How far rounding can move the cost of a point."""
    cutoff: float
    """Only solutions below this cost are of interest."""

    @property
    def is_precise(self) -> bool:
        """Whether floating point tells neighbouring levels apart."""
        return 8 * self.noise <= 0.99 * self.step

    def raise_bound(self, bound: float, by: str) -> None:
        """Take a safe bound on the solutions below the cutoff; infinity if there are none."""
        if bound >= self.cutoff:
            self.proof = self.proof or by
        if bound > -math.inf:
            self.raise_level(math.ceil(Fraction(min(bound, self.cutoff)) / self.step))

    def in_units(self, bound: float) -> Fraction | float:
        """Such a bound for the minimisation form, not rounded up to a level."""
        if bound >= self.cutoff or bound == -math.inf:
            self.raise_bound(bound, "the bound")
            return self.lower
        return self._problem.value_at(Fraction(bound) / self.step)

    def _improved(self) -> None:
        least_gain = 0.99 * float(self.step) if self.is_precise else 8 * self.noise
        self.cutoff = float(self.level * self.step) - least_gain


def margin_is_negligible(ledger: SumAccounts, whole: Integers, unit: Fraction) -> bool:
    """For a finished search over the coefficients unit * whole. If it is not, the run says so."""
    magnitudes = np.abs(whole[whole != 0])
    smallest, largest = unit * int(magnitudes.min()), unit * int(magnitudes.max())
    gap, value = unit * (ledger.level - ledger.lowest), unit * ledger.level
    negligible = is_negligible(gap, value, smallest, largest, unit.denominator == 1)
    if not negligible:
        ledger.run.notes.append(IMPRECISE_NOTE)
    return negligible
