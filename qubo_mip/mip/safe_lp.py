"""A node bound for any model, which holds however wrong the LP solver is.

For any prices y, no point costs less than y'b plus the least of (c - A'y)'x within the column
bounds (Neumaier and Shcherbina). HiGHS only suggests the prices.
"""

import math
from dataclasses import replace

import highspy
import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.core.exact import float_below
from qubo_mip.core.options import Options
from qubo_mip.core.run import Run
from qubo_mip.mip.conditioning import condition
from qubo_mip.mip.feasibility import LAST_DIGITS
from qubo_mip.mip.guard import LARGEST_ENTRY, within_infinity
from qubo_mip.mip.highs import add_rows, configured
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.propagation import propagate, with_cutoff, with_tolerance
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict

_Wide = np.longdouble
_CANCELLED = 1e-12
"""On an unbounded column, a reduced cost within this share of its terms counts as zero."""


class SafeLpBound:
    """A node's domain has two rows: the lower and the upper bounds of the searched columns."""

    margin = 0.0

    def __init__(self, record: ModelRecord, run: Run) -> None:
        program = record.searched_form.program
        rows = with_tolerance(program.rows, program.integer)
        self._program = replace(program, rows=rows)
        self._sides, self._cutoff = rows.one_sided(), math.inf
        self._record, self._decides, self._error = record, ~record.follows, record.error
        self._lp, self._run = _SafeLp(self._program, run), run

    def __call__(self, node: Node) -> Verdict:
        program, integer = self._program, self._program.integer
        if self._record.cutoff < self._cutoff:
            self._cutoff = self._record.cutoff
            self._sides = with_cutoff(program, self._loosely(self._cutoff)).rows.one_sided()
        lower, upper = propagate(self._sides, integer, *node.domain)
        if (lower > upper).any():
            return EXHAUSTED
        free = self._decides & (lower < upper)
        if not (free & integer).any():
            return self._at_leaf(np.where(integer, lower, 0))
        bound, point = self._lp.solve(lower, upper)
        if bound == math.inf:
            return EXHAUSTED
        candidates = np.flatnonzero(free & integer)
        fraction = np.abs(point - np.rint(point))[candidates]
        if fraction.max() < 1e-6:
            self._at_leaf(program.rounded(point))
        column = candidates[np.lexsort((np.abs(program.cost[candidates]), fraction))[-1]]
        border = np.clip(np.floor(point[column]), lower[column], upper[column] - 1)
        if border + 1 == border:  # floats can no longer count
            return Verdict(bound - self._error)
        down, up = np.array([lower, upper]), np.array([lower, upper])
        down[1, column], up[0, column] = border, border + 1
        children = [down, up] if point[column] < border + 0.5 else [up, down]
        return Verdict(bound - self._error, list(map(Node, children)))

    def _loosely(self, cutoff: float) -> float:
        """As a row, the cutoff is only meant to give the columns finite ranges."""
        return cutoff + abs(cutoff) / 8 + self._error

    def _at_leaf(self, point: Floats) -> Verdict:
        """With the integers out of the rows, what is left can often be scaled far better."""
        record, form = self._record, self._record.searched_form
        program, point = record.program, form.original(point)
        if record.needs_no_polish:
            record.offer(np.clip(point, program.lower, program.upper))
            return EXHAUSTED
        is_derived = np.arange(program.width) >= len(record.compiled.variables)
        whole = np.flatnonzero(program.integer & (self._decides | is_derived))
        point = record.compiled.derived.filled_in(point)
        lenient = replace(program, rows=with_tolerance(program.rows, program.integer))
        leaf = condition(lenient.with_values(whole, point[whole]), always=True)
        shift = float_below(leaf.constant - form.constant)
        cutoff = self._loosely(record.cutoff + abs(shift) * LAST_DIGITS - shift)
        sides = with_cutoff(leaf.program, cutoff).rows.one_sided()
        bounds = propagate(sides, leaf.program.integer, leaf.program.lower, leaf.program.upper)
        if (bounds[0] > bounds[1]).any():
            return EXHAUSTED
        bound, point = _SafeLp(leaf.program, self._run).solve(*bounds)
        if bound == math.inf:
            return EXHAUSTED
        record.offer(leaf.original(point))
        total = bound + shift
        return Verdict(total - LAST_DIGITS * abs(total) - self._error)


class _SafeLp:
    def __init__(self, program: Program, run: Run) -> None:
        self._program, self._run, rows = program, run, program.rows
        self._rows = rows.scaled(np.exp2(-np.rint(np.log2(rows.extremes()[1]))))
        self._by_column = self._rows.matrix.T.tocsr().astype(_Wide)
        self._sizes = abs(self._by_column)
        terms = np.diff(self._by_column.indptr).max(initial=0) + program.width + len(rows)
        self._rounding = np.finfo(_Wide).eps * (terms + 4)
        largest = np.abs(program.cost).max(initial=0) or 1.0
        self._scale = math.ldexp(LARGEST_ENTRY, -math.frexp(largest)[1])
        highs = self._highs = configured(Options())
        highs.setOptionValue("presolve", "off")  # it would withhold the ray
        highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
        highs.addVars(program.width, *within_infinity(program.lower, program.upper))
        highs.changeColsCost(program.width, np.arange(program.width), self._scale * program.cost)
        add_rows(
            highs, Rows(self._rows.matrix, *within_infinity(self._rows.lower, self._rows.upper))
        )

    def solve(self, lower: Floats, upper: Floats) -> tuple[float, Floats]:
        """A bound, and a point within the column bounds that is probably near the LP's optimum."""
        highs, program = self._highs, self._program
        # Implied bounds are rounded outwards, so a point that lies on one misses a row.
        low = np.where(program.integer, lower, program.lower)
        high = np.where(program.integer, upper, program.upper)
        highs.changeColsBounds(program.width, np.arange(program.width), *within_infinity(low, high))
        highs.setOptionValue("time_limit", highs.getRunTime() + self._run.remaining + 0.01)
        highs.run()
        solution = highs.getSolution()
        point = np.nan_to_num(solution.col_value) if solution.value_valid else 0
        point = np.clip(point, low, high)
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            ray, nothing = np.array(highs.getDualRay()[2]), np.zeros(program.width)
            if any(self._bound(nothing, sign * ray, lower, upper) > 0 for sign in (1, -1)):
                return math.inf, point
        prices = [np.zeros(len(self._rows))]
        if solution.dual_valid:
            prices.append(np.array(solution.row_dual) / self._scale)
        bound = max(self._bound(program.cost, y, lower, upper) for y in prices)
        return bound + _least_of_products(program, upper), point

    def _bound(self, cost: Floats, prices: Floats, lower: Floats, upper: Floats) -> float:
        limit = np.where(prices > 0, self._rows.lower, self._rows.upper)
        usable = np.isfinite(limit) & np.isfinite(prices)
        y, limit = np.where(usable, prices, 0).astype(_Wide), np.where(usable, limit, 0)
        reduced, size = cost - self._by_column @ y, np.abs(cost) + self._sizes @ np.abs(y)
        end = np.where(reduced > 0, lower, upper)
        is_open = np.isinf(end)
        if (is_open & (np.abs(reduced) > _CANCELLED * size)).any():
            return -math.inf
        end[is_open] = 0
        # Where rounding leaves the sign open, the other end of the column may be the cheaper.
        other = np.where(np.abs(reduced) < self._rounding * size, upper - lower, 0)
        extent = np.abs(end) + np.where(np.isfinite(other), other, 0)
        error = self._rounding * (size @ extent + np.abs(y) @ np.abs(limit))
        bound = y @ limit + reduced @ end - error
        return math.nextafter(float(bound), -math.inf) if float(bound) > bound else float(bound)


def _least_of_products(program: Program, upper: Floats) -> float:
    """They are products of binaries, or squares."""
    quadratic = program.quadratic
    paying = quadratic.data < 0
    if not program.integer[quadratic.row[paying]].all():
        return -math.inf
    both = upper[quadratic.row[paying]] * upper[quadratic.col[paying]]
    return math.fsum(quadratic.data[paying] * both) * (1 + LAST_DIGITS)
