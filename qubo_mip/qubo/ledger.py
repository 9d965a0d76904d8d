"""Exact accounts of the best solution and bound of each independent part, and of their sum."""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.exact import Number, to_number
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.qubo.polynomial import Polynomial
from qubo_mip.qubo.presolve.reduction import Reduction
from qubo_mip.qubo.problem import BinaryProblem


class Part:
    """Variables that share no term with the others. Its optimum lies in [lowest, level]."""

    def __init__(self, ledger: "Ledger", variables: Indices, polynomial: Polynomial) -> None:
        self._ledger, self.variables, self.polynomial = ledger, variables, polynomial
        self.x: Bits = np.zeros(polynomial.size, np.int8)
        self.level = 0
        self.lowest = polynomial.lowest_conceivable_level()
        self.nodes = 0
        self.solver: str | None = None
        """The last one that worked on it."""
        self.stop = Stop.COMPLETED
        """Why the last method ended."""
        self.exhausted = False
        """Whether a search in floating point has finished, so that only its margin is left."""

    @property
    def closed(self) -> bool:
        return self.lowest >= self.level

    def offer(self, x: Bits) -> None:
        gain = self.level - self.polynomial.level(x)
        if gain > 0:
            self.x, self.level = x.astype(np.int8), self.level - gain
            self._ledger.record(upper=-gain * self.polynomial.unit)

    def raise_bound(self, level: int) -> None:
        gain = min(level, self.level) - self.lowest
        if gain > 0:
            self.lowest += gain
            self._ledger.record(lower=gain * self.polynomial.unit)


class Ledger:
    """The whole problem in its minimisation form, as the parts that a reduction leaves."""

    def __init__(
        self, problem: BinaryProblem, reduction: Reduction, group_of: Indices, run: Run
    ) -> None:
        self._problem, self._reduction, self._run = problem, reduction, run
        rest = reduction.rest
        self.parts = [Part(self, *piece) for piece in rest.split(group_of)]
        self.upper = rest.constant
        self._lower = rest.value_at(rest.lowest_conceivable_level())
        self._floor = rest.value_at(-((rest.constant - reduction.bound) // rest.unit))

    @property
    def lower(self) -> Fraction:
        return min(max(self._lower, self._floor), self.upper)

    @property
    def objective(self) -> Number:
        return to_number(self._problem._sign * self.upper)

    @property
    def bound(self) -> Number:
        return self._problem._user_bound(self.lower)

    def record(self, upper: Fraction | int = 0, lower: Fraction | int = 0) -> None:
        self.upper += upper
        self._lower += lower
        self._run.report(self.objective, self.bound)

    def best_point(self) -> Bits:
        rest = np.empty(self._reduction.rest.size, np.int8)
        for part in self.parts:
            rest[part.variables] = part.x
        return self._reduction.lift(rest)
