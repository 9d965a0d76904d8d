"""The continuous and general integer columns of a restatement, seen from its binaries."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from qubo_mip.constrained.program import BinaryProgram, product_links
from qubo_mip.constrained.relaxation import MixedRows
from qubo_mip.constrained.rows import tidied
from qubo_mip.core.arrays import Bits, Floats, Mask
from qubo_mip.core.run import Run
from qubo_mip.mip.feasibility import tolerance
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.propagation import implied_bounds
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch
from qubo_mip.recognition.restatement import Restatement
from qubo_mip.semidefinite.side_rows import Columns
from qubo_mip.semidefinite.soft_limits import SoftLimits

_ROUNDING = 1e-13


class OtherColumns:
    def __init__(self, restated: Restatement, model: Program) -> None:
        """The model gives the columns' domains."""
        self._restated, others = restated, restated.others
        binary = self._binary = restated.size + len(restated.pairs)
        self._mixed = restated.rows[restated.is_mixed]
        self._domains = model.lower[others], model.upper[others], model.integer[others]
        links, width = product_links(restated.size, restated.pairs), restated.rows.width
        self.feasibility = replace(
            Program.binary(np.zeros(width), Rows.stack([restated.rows, links], width)),
            lower=np.append(np.zeros(binary), self._domains[0]),
            upper=np.append(np.ones(binary), self._domains[1]),
            integer=np.append(np.ones(binary, np.bool_), self._domains[2]),
        )
        """All the rows, with no objective."""
        low, high = implied_bounds(self.feasibility)
        self.is_contradictory = bool((low > high).any())
        self._lower, self._upper = low[binary:], high[binary:]
        cost = restated.other_costs
        self._cheapest = np.select([cost > 0, cost < 0], [self._lower, self._upper], np.nan)

    def projection(self) -> BinaryProgram:
        """Each row with the other columns at their most helpful."""
        restated, sides = self._restated, self._mixed.one_sided()
        parts = [self._binary_part(restated.rows[~restated.is_mixed]), self._at(sides, np.nan)]
        rows = tidied(Rows.stack(parts, self._binary))
        return BinaryProgram(restated.objective, rows, restated.pairs)

    def with_soft_rows(self, projection: BinaryProgram) -> tuple[BinaryProgram, Floats]:
        """For heuristics: each row again with the columns at their cheapest, and a price for going
        beyond that. It is exact for a slack or a soft limit.
        """
        cost, sides = self._restated.other_costs, self._mixed.one_sided()
        soft = self._at(sides, self._cheapest)
        entries = Rows(sides.matrix[:, self._binary :], sides.lower, sides.upper)
        rates = -cost[entries.matrix.indices] / entries.matrix.data
        # A column that stretches several rows at once is paid for only once.
        rates /= np.bincount(entries.matrix.indices, rates > 0).clip(1)[entries.matrix.indices]
        prices = entries.by_row(np.minimum, np.where(rates > 0, rates, np.inf), np.inf)
        is_used = np.isfinite(prices) & np.isfinite(soft.upper) & (np.diff(soft.matrix.indptr) > 0)
        rows = Rows.stack([projection.rows, soft[is_used]], self._binary)
        prices = np.append(np.full(len(projection.rows), np.inf), prices[is_used])
        return replace(projection, rows=rows), prices

    def for_relaxation(self) -> MixedRows:
        rows, units = self._mixed, np.append(np.ones(self._binary), self._units)
        scaled = Rows(csr_array(rows.matrix @ diags_array(units)), rows.lower, rows.upper)
        return MixedRows(scaled, self.within(self._lower, self._upper), self._soft_limits())

    def within(self, lower: Floats, upper: Floats) -> Columns:
        """For the relaxation of a node. Only what it says of integers is beyond any tolerance."""
        f, integer = self._restated.objective, self._domains[2]
        cost = self._restated.other_costs * float(f.normalised.unit / f.unit)
        lower = np.where(integer, np.maximum(np.rint(lower), self._lower), self._lower)
        upper = np.where(integer, np.minimum(np.rint(upper), self._upper), self._upper)
        return Columns(
            cost * self._units, lower / self._units, np.maximum(lower, upper) / self._units
        )

    def fractions(self, amounts: Floats, lower: Floats, upper: Floats) -> Floats:
        """The relaxation's amounts of the integer columns, in the model's units; 0 for the rest."""
        return np.where(self._domains[2], np.clip(amounts * self._units, lower, upper), 0)

    @cached_property
    def _units(self) -> Floats:
        """Powers of two, in which each column stays a little below the other terms of its rows.

        The splitting method stalls on a column that outweighs them.
        """
        matrix = self._mixed.matrix
        squares = matrix[:, : self._binary].power(2).sum(axis=1)
        entries = abs(matrix[:, self._binary :]).tocoo()
        matching = np.sqrt(squares[entries.row]) / entries.data / 2
        unit = np.where(self._upper > self._lower, self._upper - self._lower, np.inf)
        np.minimum.at(unit, entries.col, np.where(matching > 0, matching, np.inf))
        return np.exp2(np.frexp(np.nan_to_num(unit, posinf=1.0) / 4)[1])

    def _soft_limits(self) -> SoftLimits:
        """The linear rows whose limit a column can stretch, at a cost."""
        sides, size, unit = self._mixed.one_sided(), self._restated.size, self._units
        entries = sides.matrix[:, self._binary :]
        cost, cheapest = self._restated.other_costs[entries.indices], self._cheapest
        stretches = (cost * entries.data < 0) & np.isfinite(cheapest[entries.indices])
        hard = self._at(sides, cheapest, stretches)
        stretch = csr_array(
            (-entries.data * unit[entries.indices] * stretches, entries.indices, entries.indptr),
            entries.shape,
        )
        stretch.eliminate_zeros()
        is_linear = np.diff(hard.matrix[:, size:].indptr) == 0
        is_soft = is_linear & np.isfinite(hard.upper) & (np.diff(stretch.indptr) > 0)
        limits = Rows(hard.matrix[:, :size], hard.lower, hard.upper)[is_soft]
        return SoftLimits(
            limits, stretch[is_soft], np.nan_to_num(cheapest / unit, posinf=0, neginf=0)
        )

    def best_values(self, projection: BinaryProgram, x: Bits, run: Run) -> Floats | None:
        """For the other columns, once the decisions are x."""
        rows, (lower, upper, integer) = self._mixed, self._domains
        used = rows.matrix[:, : self._binary] @ projection.with_products(x)
        rest = Rows(rows.matrix[:, self._binary :], rows.lower - used, rows.upper - used)
        program = Program.binary(self._restated.other_costs, rest)
        program = replace(program, lower=lower, upper=upper, integer=integer)
        search = SolverSearch(program, run.quiet(), is_strict=True)
        run_search(search, "highs")
        return search.point

    def _binary_part(self, rows: Rows) -> Rows:
        return Rows(rows.matrix[:, : self._binary], rows.lower, rows.upper)

    def _at(self, sides: Rows, values: Floats | float, where: Mask | bool = True) -> Rows:
        """Upper limits on the binaries. An entry without a value takes its most helpful one."""
        entries = Rows(sides.matrix[:, self._binary :], sides.lower, sides.upper)
        column, entry = entries.matrix.indices, entries.matrix.data
        given = np.broadcast_to(values, len(self._lower))[column]
        helpful = np.where(entry > 0, self._lower[column], self._upper[column])
        terms = entry * np.where(np.isfinite(given) & where, given, helpful)
        error = _ROUNDING * (np.abs(sides.upper) + entries.by_row(np.add, np.abs(terms)))
        upper = sides.upper - entries.by_row(np.add, terms) + error + tolerance(sides)
        return self._binary_part(Rows(sides.matrix, sides.lower, upper))
