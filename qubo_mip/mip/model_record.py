"""The record of a Pyomo model: what its points are worth, exactly."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.core.arrays import Floats
from qubo_mip.core.compression import Compression, compress
from qubo_mip.core.exact import Number, to_number
from qubo_mip.core.run import Run
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.compiler import Compiled
from qubo_mip.mip.conditioning import condition
from qubo_mip.mip.feasibility import LAST_DIGITS, admits, worth_of_violations
from qubo_mip.mip.guard import is_wild
from qubo_mip.mip.origin import Origin
from qubo_mip.mip.prices import rounded_prices
from qubo_mip.mip.tightening import tightened
from qubo_mip.search.record import Cost, ScaledRecord

_SNAPPED = 1e-14


class ModelRecord(ScaledRecord[Floats]):
    """A point has a value for each compiled column. A cost is an objective of `searched_form`."""

    def __init__(self, compiled: Compiled, origin: Origin | None, run: Run) -> None:
        self.compiled, self.origin = compiled, origin
        program = self.program = replace(compiled.program, constant=0.0)
        self.callbacks = origin.callbacks(compiled) if origin else Callbacks()
        self.decisions = compiled.columns_of(origin.decisions) if origin else None
        self.follows = np.arange(program.width) >= len(compiled.variables)
        """The columns that `complete` works out from the others."""
        self.error = 0.0
        """How far the objective of `searched_form` may be from the cost."""
        self.is_lenient = False
        """Set if the rows can only be met within their tolerance."""
        self._anchor: Fraction | None = None
        self._expected: Cost = math.inf
        self._checked = program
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
        point = np.where(self.program.integer | is_near, whole, point)
        within = np.clip(point, self.program.lower, self.program.upper)
        return self.compiled.derived.filled_in(np.where(self.program.integer, point, within))

    def offer(self, point: Floats) -> None:
        super().offer(self.complete(point) + 0.0)  # adding 0 turns -0 into 0

    def admits(self, point: Floats) -> bool:
        """A point may use the tolerance of its rows, but not to improve its objective."""
        checked = self._checked
        if not admits(checked, point) or not self._has_its_lazy_rows(point):
            return False
        if self.is_lenient or self.needs_no_polish:
            return True
        size = abs(float(self.value(self.cost(point))))
        return worth_of_violations(checked, point) <= max(
            1e-9 * size, min(1e-7 * size, 1e-4), 1e-10
        )

    def _has_its_lazy_rows(self, point: Floats) -> bool:
        return not self.callbacks.missing_rows(point)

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

    def cost_at(self, value: Fraction) -> Cost:
        total = self._compression.compressed((value - self.compiled.constant) / self._unit)
        return self._rounded_up(self._unit * total - self._offset)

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
        prices, self.error = rounded_prices(program, self._compression.whole, self._unit)
        cost, products = np.split(prices, [program.width])
        pairs = coo_array((products, quadratic.coords), shape=quadratic.shape)
        self.program = self._checked = replace(program, cost=cost, quadratic=pairs)
        return Tolerance(whole, self._unit) if is_discrete else self._continuous_tolerance()

    def _continuous_tolerance(self) -> Tolerance:
        """A continuous column takes its value from the rows, so their numbers count too."""
        program, rows = self.program, self.program.rows
        data = np.concatenate([program.magnitudes(), rows.matrix.data, rows.limit_sizes()])
        return Tolerance(data, Fraction(1), is_continuous=True)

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
