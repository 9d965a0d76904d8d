"""The record of a built model, whose problem gives the exact value of each solution."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Mask
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.run import Run
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.mip.compiler import Compiled
from qubo_mip.mip.feasibility import LAST_DIGITS
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.mip.origin import Origin
from qubo_mip.search.record import Cost


class BuiltModelRecord(ModelRecord):
    """The user may have added rows, variables and costs, but has left the helpers alone."""

    origin: Origin

    def _read_objective(self) -> Tolerance | None:
        compiled, program = self.compiled, self.program
        self.problem = self.origin.problem
        self._columns = compiled.columns_of(self.origin.variables)
        assert self._columns is not None and compiled.added_costs is not None
        self.has_own_columns = len(self._columns) < len(compiled.variables)
        helpers = np.zeros(program.width, np.bool_)
        helpers[self._columns[len(self.origin.decisions) :]] = True
        self.follows |= helpers
        # The problem's own check, in `cost`, stands for the rows with helpers.
        self._checked = replace(
            program,
            cost=program.cost * ~helpers,
            rows=program.rows[abs(program.rows.matrix) @ helpers == 0],
            lower=np.where(helpers, -np.inf, program.lower),
            upper=np.where(helpers, np.inf, program.upper),
        )
        self.added_constant, self.added_costs = compiled.added_costs
        # The model holds the problem's numbers rounded to floats, even if added costs cancel them.
        reach, sizes = np.maximum(-program.lower, program.upper), np.abs(program.cost)
        sizes[list(self.added_costs)] += [abs(float(price)) for price in self.added_costs.values()]
        size = sizes @ np.where(np.isfinite(reach), reach, 0)
        size += np.abs(program.quadratic.data).sum()
        constant = float(compiled.constant - self.added_constant)
        self.error = 4 * LAST_DIGITS * size + LAST_DIGITS / 8 * abs(constant)

        is_discrete = program.integer[list(self.added_costs)].all()
        self.step = self.problem.step * bool(is_discrete)
        for price in self.added_costs.values() if self.step else ():
            self.step = _common_measure(Fraction(self.step), price)
        if not self.added_costs:
            return self.problem.tolerance
        return self._tolerance_of_costs(helpers) if is_discrete else self._continuous_tolerance()

    def _tolerance_of_costs(self, helpers: Mask) -> Tolerance:
        """Only what enters the objective counts. A bottleneck's costs stand in its own rows."""
        own = self.problem.tolerance
        if own is None:
            rows = self.program.rows[abs(self.program.rows.matrix) @ helpers > 0]
            own = Tolerance(np.append(self.program.magnitudes(), rows.matrix.data), Fraction(1))
        prices = [*self.added_costs.values(), self.problem.step]
        added = Tolerance(*exact_integers(prices, lambda _: "an added cost"))
        return added if added.grid < own.grid else own

    def offer(self, point: Floats) -> None:
        x, plain = self._decisions_of(point), point.copy()
        if self._is_solution(x):
            plain[self.decisions] = self.problem.canonical(x)
        if (plain != point).any():
            super().offer(plain)
        super().offer(point)

    def complete(self, point: Floats) -> Floats:
        assert self.origin.completion is not None
        point = super().complete(point)
        x = self._decisions_of(point)
        if self._is_solution(x):
            point[self._columns] = self.origin.completion.point_of(x)
        return point

    def cost(self, point: Floats) -> Cost:
        x = self._decisions_of(point)
        if not self._is_solution(x):
            return math.inf
        added = (price * Fraction(point[column]) for column, price in self.added_costs.items())
        value = self.problem.value(x) + self.added_constant + sum(added)
        return value - self.compiled.constant - self._offset

    def cost_at(self, value: Fraction) -> Cost:
        return self._rounded_up(value - self.compiled.constant - self._offset)

    def value(self, cost: Cost) -> Fraction:
        return self.compiled.constant + self._offset + Fraction(cost)

    def _has_its_lazy_rows(self, point: Floats) -> bool:
        return True

    def _decisions_of(self, point: Floats) -> Bits:
        return np.rint(point[self.decisions]).astype(np.int8)

    def _is_solution(self, x: Bits) -> bool:
        return bool(((x == 0) | (x == 1)).all()) and self.problem.fault(x) is None


def record_of(compiled: Compiled, origin: Origin | None, run: Run) -> ModelRecord:
    is_intact = origin is not None and origin.is_intact(compiled)
    return (BuiltModelRecord if is_intact else ModelRecord)(compiled, origin, run)


def _common_measure(one: Fraction, other: Fraction) -> Fraction:
    numerators = one.numerator * other.denominator, other.numerator * one.denominator
    return Fraction(math.gcd(*numerators), one.denominator * other.denominator)
