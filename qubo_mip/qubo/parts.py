"""The independent parts that presolve leaves of a QUBO, each with a record, and their sum."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from qubo_mip.core.arrays import Bits, Indices, group_by
from qubo_mip.core.compression import Compression, compress
from qubo_mip.core.exact import to_number
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.qubo.family import TEXTBOOK_HEURISTICS
from qubo_mip.qubo.presolve.reduction import Reduction, no_relations
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.search.record import Cost, ScaledRecord


class EnergyRecord(ScaledRecord[Bits]):
    """A cost is an energy of `polynomial`. It is all that a node bound needs of a part."""

    incumbent: Bits
    primal_bound: int

    def __init__(self, f: Polynomial, run: Run) -> None:
        super().__init__(run, 1, None)
        self.polynomial, self.scale = f, f.normalised.unit
        self.start_at(f.lowest_conceivable_energy())
        self.offer(np.zeros(f.size, np.int8))

    def cost(self, point: Bits) -> int:
        return self.polynomial.energy(point)

    def offer(self, point: Bits) -> None:
        super().offer(point.astype(np.int8))

    def replica(self) -> Callable[[Run], "EnergyRecord"]:
        return partial(EnergyRecord, self.polynomial)


class Part(EnergyRecord):
    """Variables that share no term with the others.

    Its polynomial may have smaller coefficients than the user's, but has the same order of points.
    """

    def __init__(self, parts: "Parts", variables: Indices, f: Polynomial) -> None:
        self._parts, self.variables = parts, variables
        whole = f.as_literals()[2]
        as_it_is = parts.run.options.method in TEXTBOOK_HEURISTICS
        self._compression = Compression(whole) if as_it_is else compress(whole)
        if self._compression.rest is not None:
            linear, quadratic = np.split(self._compression.whole, [f.size])
            f = replace(f, linear=linear, quadratic=quadratic)
        self.relations = no_relations()
        """One of its optima satisfies them all."""
        self._counted = Fraction(0), Fraction(0)
        super().__init__(f, parts.run)

    def value(self, cost: Cost) -> Fraction:
        return self.polynomial.unit * self._compression.original(Fraction(cost))

    def share_of(self, absolute: float, relative: float) -> int:
        """Its share, in units of energy, of an error that is allowed for the whole problem."""
        parts = self._parts
        # The objective shrinks or grows as solutions improve, but stays within the bounds.
        least_objective = max(Fraction(0), parts.lower, -parts.upper)
        allowed = max(Fraction(absolute), Fraction(min(relative, 1e9)) * least_objective)
        energy = allowed * Fraction(len(self.variables), parts.size) // self.polynomial.unit
        return int(min(energy, self._compression.linear_span))

    def _tolerates(self, gap: Fraction, value: Fraction) -> bool:
        """The tolerance is that of the whole objective, and the parts share it by size."""
        parts = self._parts
        tolerance, gaps = parts.problem.tolerance, gap * Fraction(parts.size, len(self.variables))
        return tolerance is not None and tolerance.allows(gaps, parts.upper)

    def _changed(self) -> None:
        counted = self.value(self.dual_bound), self.value(self.primal_bound)
        self._parts.add(counted[0] - self._counted[0], counted[1] - self._counted[1])
        self._counted = counted


class Parts:
    """It adds up the values of the parts, and reports their progress."""

    def __init__(
        self, problem: BinaryData, reduction: Reduction, group_of: Indices, run: Run
    ) -> None:
        self.problem, self._reduction, self.run = problem, reduction, run
        self._lock, self._is_complete = threading.Lock(), False
        rest = reduction.rest
        self.size, self.upper, self._lower = rest.size, rest.constant, rest.constant
        self._floor = rest.value_at(math.ceil((reduction.bound - rest.constant) / rest.unit))
        self.members = [Part(self, *piece) for piece in rest.split(group_of)]
        if len(reduction.relations):
            self._share_out(reduction.relations)
        self._is_complete = True

    def _share_out(self, relations: Indices) -> None:
        part_of, position = np.zeros((2, self.size + 1), np.int64)
        for number, part in enumerate(self.members):
            part_of[part.variables] = number
            position[part.variables] = np.arange(len(part.variables))
        start, order = group_by(part_of[relations[:, 0] // 2], len(self.members))
        for part, own in zip(self.members, np.split(relations[order], start[1:-1]), strict=True):
            position[-1] = len(part.variables)
            part.relations = 2 * position[own // 2] + own % 2

    @property
    def lower(self) -> Fraction:
        return max(self._lower, self._floor)

    def add(self, lower: Fraction | int = 0, upper: Fraction | int = 0) -> None:
        problem = self.problem
        with self._lock:  # the parts may be on different threads
            self._lower += lower
            self.upper += upper
            if self._is_complete:
                admitted = problem.ceiling is None or self.upper <= problem.ceiling
                objective = to_number(problem.sign * self.upper) if admitted else None
                self.run.report(objective, problem.user_bound(self.lower))

    def best_point(self) -> Bits:
        rest = np.empty(self._reduction.rest.size, np.int8)
        for part in self.members:
            rest[part.variables] = part.incumbent
        return self._reduction.lifting.lift(rest)
