"""Continuous columns that one row defines: a slack, or a name for the objective or a part of it."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Floats, Mask
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.mip.program import Rows
from qubo_mip.recognition.statement import Statement, as_summand, sum_of, without_costs

_MOST_WITH_A_COST = 50
"""Each one can lengthen the exact coefficients."""
_ROUNDING = 1e-14


class DefinedColumns:
    """Such a column is in no other row. Its row is an equation, or its cost makes it one."""

    def __init__(self, statement: Statement) -> None:
        self._statement, program = statement, statement.program
        rows, f = program.rows, statement.objective
        column, value = rows.matrix.indices, rows.matrix.data
        is_alone = (~program.integer & (np.bincount(column, minlength=program.width) == 1))[column]
        is_alone &= rows.by_entry(rows.by_row(np.add, is_alone * 1) == 1)
        entries = np.flatnonzero(is_alone)
        row = rows.by_entry(np.arange(len(rows)))[entries]
        column, value = column[entries], value[entries]
        own = rows[row]
        own.matrix.data[own.matrix.indices == own.by_entry(column)] = 0
        own.matrix.eliminate_zeros()

        # The cost moves the column's term towards this limit, unless a bound stops it before.
        push = np.sign(value) * ((f.linear[column] < 0).astype(np.int64) - (f.linear[column] > 0))
        limit = np.where(push > 0, own.upper, own.lower)
        least, most = np.sort(
            [value * program.lower[column], value * program.upper[column]], axis=0
        )
        low, high = _activity_range(own, program.lower, program.upper)
        is_finite = np.isfinite(limit)
        limit = np.where(is_finite, limit, 0)
        is_reached = np.where(push > 0, limit - low <= most, limit - high >= least) & (push != 0)
        is_defined: Mask = is_finite & (is_reached | (own.lower == own.upper))
        is_defined &= (own.lower <= own.upper) & (program.lower <= program.upper)[column]
        is_defined &= (push == 0) | ((is_defined & (push != 0)).sum() <= _MOST_WITH_A_COST)

        self._rows, self._columns = row[is_defined], column[is_defined].astype(np.int64)
        self._rest = own.matrix[is_defined]
        self._limit, self._entry = limit[is_defined], value[is_defined]
        self._term_range = least[is_defined], most[is_defined]

    def removed(self) -> Statement:
        """Each one's cost goes to the rest of its row, and its bounds become that row's limits."""
        statement, (least, most) = self._statement, self._term_range
        if not len(self._rows):
            return statement
        rows = statement.program.rows
        is_other = ~np.isin(np.arange(len(rows)), self._rows)
        finite_ends = np.nan_to_num([least, most], posinf=0, neginf=0)
        size = np.abs(self._limit) + np.abs(finite_ends).max(axis=0)
        own = Rows(csr_array(self._rest), self._limit - most, self._limit - least)
        slack = statement.tolerance[self._rows] + _ROUNDING * size
        return replace(
            statement,
            objective=self._objective(),
            program=replace(statement.program, rows=Rows.stack([rows[is_other], own], rows.width)),
            tolerance=np.append(statement.tolerance[is_other], slack),
            absent=np.append(statement.absent, self._columns),
        )

    def fill_in(self, point: Floats) -> Floats:
        point[self._columns] = (self._limit - self._rest @ point) / self._entry
        return point

    def _objective(self) -> Polynomial:
        f = self._statement.objective
        parts, constant = [as_summand(without_costs(f, self._columns))], f.constant
        for k in np.flatnonzero(f.linear[self._columns]).tolist():
            rate = f.unit * int(f.linear[self._columns[k]]) / Fraction(self._entry[k])
            rest = self._rest[[k]]
            whole, unit = exact_integers(rest.data, lambda _: "an entry of a row")
            parts.append((rest.indices, rest.indices, whole, -rate * unit))
            constant += rate * Fraction(self._limit[k])
        return sum_of(f.size, parts, constant) if len(parts) > 1 else f


def _activity_range(rows: Rows, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """Rounded outwards, unless it is exact."""
    columns, values = rows.matrix.indices, rows.matrix.data
    least, most = np.sort([values * lower[columns], values * upper[columns]], axis=0)
    ends = []
    for terms, sign in ((least, -1), (most, 1)):
        size = rows.by_row(np.add, np.abs(terms))
        is_rounded = rows.any_in_row(terms != np.rint(terms)) | (size > 2**52)
        error = np.where(is_rounded, _ROUNDING * np.diff(rows.matrix.indptr) * size, 0)
        ends.append(rows.by_row(np.add, terms) + sign * error)
    return ends[0], ends[1]
