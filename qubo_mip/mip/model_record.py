"""The record of a Pyomo model: what its points are worth, exactly."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.core.arrays import Bits, Floats, Integers
from qubo_mip.core.compression import Compression, compress
from qubo_mip.core.exact import Number, to_floats, to_number
from qubo_mip.core.run import Run
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.compiler import Compiled
from qubo_mip.mip.conditioning import condition
from qubo_mip.mip.feasibility import LAST_DIGITS, admits
from qubo_mip.mip.guard import is_wild
from qubo_mip.mip.origin import Origin
from qubo_mip.mip.tightening import tightened
from qubo_mip.search.record import Cost, ScaledRecord

_SNAPPED = 1e-14


class ModelRecord(ScaledRecord[Floats]):
    """A point has a value for each compiled column. Its cost is the objective of `searched`."""

    def __init__(self, compiled: Compiled, origin: Origin | None, run: Run) -> None:
        self.compiled, self.origin = compiled, origin
        program = self.program = replace(compiled.program, constant=0.0)
        self.callbacks = origin.callbacks(compiled) if origin else Callbacks()
        self.decisions = compiled.columns_of(origin.decisions) if origin else None
        self.follows = np.arange(program.width) >= len(compiled.variables)
        """The columns that `complete` works out from the others."""
        self.error = 0.0
        """How far the objective of `searched` may be from the cost."""
        self._anchor: Fraction | None = None
        self._expected: Cost = math.inf
        super().__init__(run, compiled.sign, self._read_objective())
        self.searched_form = condition(
            tightened(self.program) if is_wild(program.rows).any() else self.program
        )
        self._offset = self.searched_form.constant
        self._start_at_column_bounds()

    @property
    def is_conditioned(self) -> bool:
        return self.searched_form.program is not self.program

    @property
    def needs_no_polish(self) -> bool:
        """Whether the integer columns determine the rest."""
        program = self.program
        return bool((program.integer | self.follows | (program.lower == program.upper)).all())

    @property
    def objective(self) -> Number | None:
        if self._expected >= self.primal_bound:
            return super().objective
        return to_number(self.sign * self.value(self._expected))

    def expect(self, point: Floats | None) -> None:
        """Show the progress of a solver whose point is yet to be polished, and then checked."""
        self._expected = math.inf if point is None else self.cost(point)
        if point is not None:
            self._changed()

    def complete(self, point: Floats) -> Floats:
        """A value that an LP has left a few last digits off a whole number is made whole too."""
        whole = np.rint(point)
        is_near = np.abs(point - whole) <= np.minimum(_SNAPPED * np.abs(whole), 1e-9)
        return self.compiled.with_products(np.where(self.program.integer | is_near, whole, point))

    def offer(self, point: Floats) -> None:
        super().offer(self.complete(point) + 0.0)  # adding 0 turns -0 into 0

    def admits(self, point: Floats) -> bool:
        return admits(self.program, point) and not self.callbacks.missing_rows(point)

    def cost(self, point: Floats) -> Cost:
        quadratic = self.program.quadratic
        amounts = np.append(point, point[quadratic.row] * point[quadratic.col])
        ones, others = amounts == 1, (amounts != 1) & (amounts != 0)
        whole = self._compression.whole
        terms = zip(whole[others].tolist(), amounts[others].tolist(), strict=True)
        total = int(whole[ones].sum()) + sum(price * Fraction(amount) for price, amount in terms)
        return self._unit * total - self._offset

    def value(self, cost: Cost) -> Fraction:
        total = (Fraction(cost) + self._offset) / self._unit
        return self.compiled.constant + self._unit * self._compression.original(total)

    def solution(self, point: Floats) -> Any:
        """In the problem's own terms while its decisions are still 0 or 1; otherwise by name."""
        if self.origin and self.decisions is not None:
            x = point[self.decisions]
            if np.isin(x, (0, 1)).all():
                return self.origin.problem.decode(x.astype(np.int8))
        return {variable.name: value for variable, value in self.values(point)}

    def values(self, point: Floats) -> Iterator[tuple[Any, Number]]:
        for variable, value in zip(self.compiled.variables, point.tolist(), strict=False):
            yield variable, round(value) if variable.is_integer() else value

    def _read_objective(self) -> Tolerance | None:
        program, (whole, self._unit) = self.program, self.compiled.exact_objective()
        self._compression, self.step = Compression(whole), 0
        quadratic, reach = program.quadratic, np.maximum(-program.lower, program.upper)
        priced = np.concatenate([np.flatnonzero(program.cost), *quadratic.coords])
        most = np.append(np.where(program.cost != 0, reach, 0), np.ones(quadratic.nnz))
        is_discrete = program.integer[priced].all()
        if is_discrete:
            self.step, self._anchor = self._unit, Fraction(0)
            if np.isfinite(most).all():
                self._compression = compress(whole, np.array(list(map(int, most)), object))
        prices = to_floats(self._compression.whole, self._unit)
        cost, products = np.split(prices, [program.width])
        pairs = coo_array((products, quadratic.coords), shape=quadratic.shape)
        self.program = replace(program, cost=cost, quadratic=pairs)
        if not _are_exact(prices, self._compression.whole, self._unit):
            self.error = LAST_DIGITS * float(np.abs(prices) @ np.minimum(most, 2.0**53))
        if is_discrete:
            return Tolerance(whole, self._unit)
        rows = program.rows
        data = np.concatenate([prices, rows.matrix.data, rows.lower, rows.upper])
        return Tolerance(data[np.isfinite(data)], Fraction(1), is_continuous=True)

    def _rounded_up(self, cost: Fraction) -> Cost:
        if self.incumbent is not None:
            attained = Fraction(self.primal_bound)
        elif self._anchor is not None:
            attained = self._anchor - self._offset
        else:
            return cost
        return attained - (attained - cost) // self.step * self.step if self.step else cost

    def _start_at_column_bounds(self) -> None:
        program = self.searched_form.program
        priced = program.cost != 0
        ends = np.where(program.cost > 0, program.lower, program.upper)
        terms = program.cost[priced] * ends[priced]
        if not program.quadratic.nnz and np.isfinite(terms).all():
            bound = math.fsum(terms) - self.error - LAST_DIGITS * np.abs(terms).sum()
            self.start_at(self._rounded_up(Fraction(bound)))


class BuiltModelRecord(ModelRecord):
    """For a built model that the user has only restricted: its problem gives the exact values."""

    def _read_objective(self) -> Tolerance | None:
        assert self.origin is not None
        self.problem, program = self.origin.problem, self.program
        self._columns = self.compiled.columns_of(self.origin.variables)
        assert self._columns is not None
        self.has_own_columns = len(self._columns) < len(self.compiled.variables)
        helpers = np.zeros(program.width, np.bool_)
        helpers[self._columns[len(self.origin.decisions) :]] = True
        self.follows |= helpers
        self._restrictions = replace(
            program,
            rows=program.rows[abs(program.rows.matrix) @ helpers == 0],
            lower=np.where(helpers, -np.inf, program.lower),
            upper=np.where(helpers, np.inf, program.upper),
        )
        self.step = self.problem.step
        # The model holds the problem's numbers rounded to floats.
        reach = np.maximum(-program.lower, program.upper)
        size = np.abs(program.cost) @ np.where(np.isfinite(reach), reach, 0)
        size += np.abs(program.quadratic.data).sum()
        self.error = 4 * LAST_DIGITS * size + LAST_DIGITS / 8 * abs(float(self.compiled.constant))
        return self.problem.tolerance

    def offer(self, point: Floats) -> None:
        x, plain = self._decisions_of(point), point.copy()
        if self._is_solution(x):
            plain[self.decisions] = self.problem.canonical(x)
        if (plain != point).any():
            super().offer(plain)
        super().offer(point)

    def _decisions_of(self, point: Floats) -> Bits:
        return np.rint(point[self.decisions]).astype(np.int8)

    def complete(self, point: Floats) -> Floats:
        assert self.origin is not None and self.origin.completion is not None
        point = super().complete(point)
        x = self._decisions_of(point)
        if self._is_solution(x):
            point[self._columns] = self.origin.completion.point_of(x)
        return point

    def admits(self, point: Floats) -> bool:
        """The problem's own check, in `cost`, stands for the rows with helper columns."""
        return admits(self._restrictions, point)

    def cost(self, point: Floats) -> Cost:
        x = self._decisions_of(point)
        return self.cost_at(self.problem.value(x)) if self._is_solution(x) else math.inf

    def cost_at(self, value: Fraction) -> Fraction:
        return value - self.compiled.constant - self._offset

    def value(self, cost: Cost) -> Fraction:
        return self.compiled.constant + self._offset + Fraction(cost)

    def _is_solution(self, x: Bits) -> bool:
        return bool(((x == 0) | (x == 1)).all()) and self.problem.fault(x) is None


def _are_exact(prices: Floats, whole: Integers, unit: Fraction) -> bool:
    pairs = set(zip(prices.tolist(), whole.tolist(), strict=True))
    return all(price == unit * number for price, number in pairs)


def record_of(compiled: Compiled, origin: Origin | None, run: Run) -> ModelRecord:
    is_restricted = origin is not None and origin.is_only_restricted(compiled)
    return (BuiltModelRecord if is_restricted else ModelRecord)(compiled, origin, run)
