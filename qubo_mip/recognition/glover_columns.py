"""Continuous columns that stand for a binary times a linear function, as in Glover's linearization.

Such a column is in a few rows, with only binaries beside it, and its cost pushes it against the
highest of some linear functions. At each value of one binary, the *switch*, it is always the same.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.recognition.statement import Statement, as_summand, sum_of, without_costs

_MOST_ROWS, _LONGEST_FOR_A_PRODUCT, _SWITCHES_TRIED = 4, 3, 3
_ROUNDING = 1e-14
"""A function may be the highest only to within this. The objective is then a little too low."""
_ONE = -1

_Linear = dict[int, Fraction]
"""By column, with the constant at _ONE."""
_Term = tuple[int, int, Fraction]


class _Column(NamedTuple):
    """sign * column is at least each of `floors`."""

    number: int
    sign: int
    floors: list[_Linear]
    terms: list[_Term]
    """Its value, as products of two columns; a constant has _ONE for both."""


class GloverColumns:
    def __init__(self, statement: Statement) -> None:
        self._statement, program = statement, statement.program
        rows, self._by_column = program.rows, program.rows.matrix.T.tocsr()
        is_plain = program.binaries & ~np.isin(np.arange(program.width), statement.products[:, 0])
        others = rows.by_row(np.add, ~is_plain[rows.matrix.indices] * 1)
        holds = (self._by_column != 0).astype(np.int64)
        fits = ~program.integer & (statement.objective.linear != 0) & (holds @ (others > 1) == 0)
        fits &= (np.diff(holds.indptr) > 0) & (np.diff(holds.indptr) <= _MOST_ROWS)
        is_long = holds @ (np.diff(rows.matrix.indptr) > _LONGEST_FOR_A_PRODUCT) > 0
        # A crowd of short ones are plain products, which have a quicker search.
        if not (fits & is_long).any() or fits.sum() > 2 * is_plain.sum():
            fits &= is_long
        self._found = [own for k in np.flatnonzero(fits).tolist() if (own := self._examined(k))]

    def __len__(self) -> int:
        return len(self._found)

    def removed(self) -> Statement:
        """Each one's cost goes to its products, and its rows are gone."""
        statement, f = self._statement, self._statement.objective
        if not self._found:
            return statement
        columns = np.array([own.number for own in self._found])
        terms = [
            (i, j, f.unit * int(f.linear[own.number]) * value)
            for own in self._found
            for i, j, value in own.terms
        ]
        constant = f.constant + sum(value for i, _, value in terms if i == _ONE)
        terms = [term for term in terms if term[0] != _ONE]
        first, second = (np.array([term[k] for term in terms], np.int64) for k in (0, 1))
        costs = exact_integers([value for _, _, value in terms], lambda _: "a cost")
        parts = [as_summand(without_costs(f, columns)), (first, second, *costs)]
        rows = statement.program.rows
        is_kept = ~rows.any_in_row(np.isin(rows.matrix.indices, columns))
        return replace(
            statement,
            objective=sum_of(f.size, parts, constant),
            program=replace(statement.program, rows=rows[is_kept]),
            tolerance=statement.tolerance[is_kept],
            absent=np.append(statement.absent, columns),
        )

    def fill_in(self, point: Floats) -> Floats:
        ones = {_ONE, *np.flatnonzero(point).tolist()} if self._found else set()
        for own in self._found:
            floors = (sum(floor[k] for k in ones & floor.keys()) for floor in own.floors)
            point[own.number] = own.sign * max(floors)
        return point

    def _examined(self, column: int) -> _Column | None:
        halt_if_stopped()
        sign = 1 if self._statement.objective.linear[column] > 0 else -1
        floors, ceilings = list[_Linear](), list[_Linear]()
        for is_lower, limit in self._limits(column):
            own = {k: sign * value for k, value in limit.items()}
            (floors if is_lower == (sign > 0) else ceilings).append(own)
        for switch in _likely_switches(floors):
            off, on = (_highest(floors, ceilings, switch, value) for value in (0, 1))
            if off is not None and on is not None:
                terms = [(k, k, a) for k, a in off.items()]
                terms += [
                    (switch, switch if k == _ONE else k, a) for k, a in _less(on, off).items()
                ]
                return _Column(column, sign, floors, [(i, j, sign * a) for i, j, a in terms])
        return None

    def _limits(self, column: int) -> Iterator[tuple[bool, _Linear]]:
        """Each function that bounds the column, after whether it does so from below."""
        program, by_column = self._statement.program, self._by_column
        own: Indices = by_column.indices[by_column.indptr[column] : by_column.indptr[column + 1]]
        bounds = [column], [1.0], program.lower[column], program.upper[column]
        for columns, values, low, high in (bounds, *program.rows[own]):
            entries = dict(zip(columns, map(Fraction, values), strict=True))
            pivot = entries.pop(column)
            rest = {k: -value / pivot for k, value in entries.items()}
            for is_lower, limit in ((pivot > 0, low), (pivot < 0, high)):
                if np.isfinite(limit):
                    yield is_lower, rest | {_ONE: Fraction(limit) / pivot}


def _likely_switches(floors: list[_Linear]) -> list[int]:
    """Those of the shortest functions, and the heaviest first."""
    ranked = sorted((len(own), -abs(a), k) for own in floors for k, a in own.items() if k != _ONE)
    return list(dict.fromkeys(k for _, _, k in ranked))[:_SWITCHES_TRIED]


def _highest(
    floors: list[_Linear], ceilings: list[_Linear], switch: int, value: int
) -> _Linear | None:
    """The floor that is above the others and below all ceilings, if the switch has this value."""

    def at_value(function: _Linear) -> _Linear:
        own = dict(function)
        own[_ONE] += value * own.pop(switch, Fraction(0))
        return own

    floors, ceilings = list(map(at_value, floors)), list(map(at_value, ceilings))
    for floor in floors:
        is_highest = all(own is floor or _is_above(floor, own) for own in floors)
        if is_highest and all(_is_above(own, floor) for own in ceilings):
            return floor
    return None


def _less(one: _Linear, other: _Linear) -> _Linear:
    return one | {k: one.get(k, 0) - value for k, value in other.items()}


def _is_above(one: _Linear, other: _Linear) -> bool:
    gaps = _less(one, other)
    least = gaps.pop(_ONE) + sum(gap for gap in gaps.values() if gap < 0)
    return least >= 0 or least >= -_ROUNDING * float(sum(map(abs, gaps.values())))
