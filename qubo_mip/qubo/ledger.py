"""Exact accounts of the best solution and bound of each independent part, and of their sum."""

import threading
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Bits, Indices, group_by
from qubo_mip.core.exact import Number, to_number
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.qubo.presolve.reduction import Reduction, no_relations
from qubo_mip.qubo.problem import BinaryData


class Part:
    """Variables that share no term with the others. Its optimum lies in [lowest, level]."""

    def __init__(self, ledger: "Ledger", variables: Indices, polynomial: Polynomial) -> None:
        self._ledger, self.variables, self.polynomial = ledger, variables, polynomial
        self.relations = no_relations()
        """One of its optima satisfies them all."""
        self.x: Bits = np.zeros(polynomial.size, np.int8)
        self.level = 0
        self.lowest = polynomial.lowest_conceivable_energy()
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

    def tolerance(self, absolute: float, relative: float) -> int:
        """Its share, in units of energy, of an error that is allowed for the whole problem."""
        ledger = self._ledger
        # The objective shrinks or grows as solutions improve, but stays within the bounds.
        least_objective = max(Fraction(0), ledger.lower, -ledger.upper)
        allowed = max(Fraction(absolute), Fraction(min(relative, 1e9)) * least_objective)
        return allowed * Fraction(len(self.x), ledger.size) // self.polynomial.unit

    def offer(self, x: Bits) -> None:
        gain = self.level - self.polynomial.energy(x)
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
        self, problem: BinaryData, reduction: Reduction, group_of: Indices, run: Run
    ) -> None:
        self._problem, self._reduction, self._run = problem, reduction, run
        self._lock = threading.Lock()
        rest = reduction.rest
        self.parts = [Part(self, *piece) for piece in rest.split(group_of)]
        self.size, self.upper = rest.size, rest.constant
        if len(reduction.relations):
            self._share_out(reduction.relations)
        self._lower = rest.value_at(rest.lowest_conceivable_energy())
        self._floor = rest.value_at(-((rest.constant - reduction.bound) // rest.unit))

    def _share_out(self, relations: Indices) -> None:
        part_of, position = np.zeros((2, self.size + 1), np.int64)
        for number, part in enumerate(self.parts):
            part_of[part.variables] = number
            position[part.variables] = np.arange(len(part.x))
        start, order = group_by(part_of[relations[:, 0] // 2], len(self.parts))
        for part, own in zip(self.parts, np.split(relations[order], start[1:-1]), strict=True):
            position[-1] = len(part.x)
            part.relations = 2 * position[own // 2] + own % 2

    @property
    def lower(self) -> Fraction:
        return min(max(self._lower, self._floor), self.upper)

    @property
    def objective(self) -> Number | None:
        ceiling = self._problem.ceiling
        admitted = ceiling is None or self.upper <= ceiling
        return to_number(self._problem.sign * self.upper) if admitted else None

    @property
    def bound(self) -> Number:
        return self._problem.user_bound(self.lower)

    def record(self, upper: Fraction | int = 0, lower: Fraction | int = 0) -> None:
        with self._lock:  # the parts may be on different threads
            self.upper += upper
            self._lower += lower
            self._run.report(self.objective, self.bound)

    def best_point(self) -> Bits:
        rest = np.empty(self._reduction.rest.size, np.int8)
        for part in self.parts:
            rest[part.variables] = part.x
        return self._reduction.lifting.lift(rest)
