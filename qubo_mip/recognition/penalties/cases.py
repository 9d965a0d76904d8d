"""A QUBO with penalties as two programs: the points that meet all the rows, and the others."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.substitution import program_of
from qubo_mip.core.arrays import FREE, Bits, Mask, RowTuple
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from qubo_mip.qubo.degree import product_rows
from qubo_mip.qubo.presolve.roof import roof_network
from qubo_mip.recognition.penalties.noise import rest_of
from qubo_mip.recognition.penalties.slack import Slack, slack_of
from qubo_mip.recognition.penalties.squares import Penalties, Square
from qubo_mip.recognition.statement import as_summand, sum_of
from qubo_mip.search.ceiling import Ceiling


class Case(NamedTuple):
    """For each of its points below the ceiling, the program has one that is worth no more."""

    program: BinaryProgram
    lift: Callable[[Bits], Bits]


class Cases:
    def __init__(self, penalties: Penalties, keep_slack: bool, run: Run) -> None:
        """Unless they are kept, slack bits give way to a range, and get their best values."""
        self._squares, (rest, _) = penalties.squares, rest_of(penalties)
        occurrences = np.bincount(
            np.concatenate([own.variables for own in self._squares]), minlength=rest.size
        )
        is_idle = (occurrences == 1) & (rest.linear == 0) & (rest.degrees() == 0) & (not keep_slack)
        self._slacks = [slack_of(square, is_idle) for square in self._squares]
        self.is_kept: Mask = np.ones(rest.size, np.bool_)
        for slack in self._slacks:
            self.is_kept[slack.variables] = False
        self._rest = rest.substitute(np.where(self.is_kept, FREE, 0).astype(np.int8))
        self._place = np.cumsum(self.is_kept) - 1
        self.floor = self._rest.value_at(roof_network(self._rest, run).bound)
        """No point is worth less."""

    @cached_property
    def floor_if_violated(self) -> Fraction:
        return self.floor + min(square.cost_at(1) for square in self._squares)

    def meeting(self, ceiling: Ceiling) -> Case:
        rows = [
            row
            for pair in zip(self._squares, self._slacks, strict=True)
            for row in self._rows(*pair)
        ]
        return self._case(self._rest, rows, ceiling)

    def violating(self, ceiling: Ceiling) -> Case | None:
        """None if no such point can be below the ceiling, which must be finite.

        Further variables count, in binary, by how much each row is missed, and pay its square.
        """
        f, size = self._rest, self._rest.size
        rows: list[RowTuple] = []
        terms: list[tuple[int, int, Fraction]] = []
        for square, slack in zip(self._squares, self._slacks, strict=True):
            columns, values, low, high = self._row(square, slack)
            least, most = sum(min(a, 0) for a in values), sum(max(a, 0) for a in values)
            for sign, reach in ((-1, most - high), (1, low - least)):
                largest_miss = self._affordable(square, int(reach), ceiling)
                steps = [2**k for k in range(largest_miss.bit_length())]
                bits = list(range(size, size + len(steps)))
                columns, values = columns + bits, values + [sign * own for own in steps]
                size += len(bits)
                terms += _terms_of_a_miss(square, bits, steps)
            rows.append((columns, values, low, high))
        if size == f.size:
            return None
        rows.append((list(range(f.size, size)), [1.0] * (size - f.size), 1, math.inf))
        first, second, costs = zip(*terms, strict=True)
        whole, unit = exact_integers(list(costs), lambda _: "a penalty")
        misses = np.array(first), np.array(second), whole, unit
        return self._case(sum_of(size, [as_summand(f), misses], f.constant), rows, ceiling)

    def _affordable(self, square: Square, reach: int, ceiling: Ceiling) -> int:
        """By how much a point below the ceiling can miss the row."""
        room = max(Fraction(ceiling.value) - self.floor, Fraction(0))
        distance = math.isqrt(room // square.penalty)
        while distance > 0 and not ceiling.admits(self.floor + square.cost_at(distance)):
            distance -= 1
        return max(min(distance, reach), 0)

    def _row(self, square: Square, slack: Slack) -> RowTuple:
        kept = self.is_kept[square.variables]
        columns = self._place[square.variables[kept]].tolist()
        return (
            columns,
            square.weights[kept].tolist(),
            square.low - slack.most,
            square.high - slack.least,
        )

    def _rows(self, square: Square, slack: Slack) -> Iterator[RowTuple]:
        if square.is_product:
            u, v, y = (2 * self._place[square.variables]).tolist()
            yield from product_rows(u, v, y)
        else:
            yield self._row(square, slack)

    def _case(self, f: Polynomial, rows: list[RowTuple], ceiling: Ceiling) -> Case:
        """A pair that costs more than the ceiling allows becomes a conflict."""
        is_forbidden = np.zeros(len(f.first), np.bool_)
        if ceiling.value < math.inf:
            room = (Fraction(ceiling.value) - f.value_at(f.lowest_conceivable_energy())) // f.unit
            if room < int(f.quadratic.max(initial=0)):
                is_forbidden = f.quadratic > max(room, 0)
        conflicts = Rows.of_equal_length(
            np.column_stack([f.first, f.second])[is_forbidden], 1, 1, f.size
        )
        left, right, whole = f.as_literals()
        kept = np.where(np.append(np.zeros(f.size, np.bool_), is_forbidden), 0, whole)
        f = Polynomial.from_terms(f.size, left // 2, right // 2, kept, f.unit, f.constant)
        every_row = Rows.stack([Rows.of_tuples(rows, f.size), conflicts], f.size)
        return Case(program_of(f, every_row), self._lift)

    def _lift(self, own: Bits) -> Bits:
        x = np.zeros(len(self.is_kept), np.int8)
        x[self.is_kept] = own[: self._rest.size]
        for square, slack in zip(self._squares, self._slacks, strict=True):
            slack.fill_in(square, x)
        return x


def _terms_of_a_miss(
    square: Square, bits: list[int], steps: list[int]
) -> Iterator[tuple[int, int, Fraction]]:
    for k, (bit, step) in enumerate(zip(bits, steps, strict=True)):
        yield bit, bit, square.cost_at(step)
        for lower, smaller in zip(bits[:k], steps, strict=False):
            yield lower, bit, 2 * square.penalty * step * smaller
