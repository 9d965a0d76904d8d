"""The 0-1 program in whole numbers that a certificate is about."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from qubo_mip.core.polynomial import Polynomial
from qubo_mip.mip.program import Rows

_BITS_OF_AN_EXACT_SUM = 49


class WholeRow(NamedTuple):
    """lower <= sum of values[k] x[columns[k]] <= upper. A missing limit is infinite."""

    columns: tuple[int, ...]
    values: tuple[int, ...]
    lower: int | float
    upper: int | float

    @classmethod
    def of(
        cls,
        columns: Iterable[int],
        values: Iterable[int | Fraction],
        lower: Fraction | float,
        upper: Fraction | float,
    ) -> "WholeRow":
        """With the same 0-1 solutions, coprime values, and a positive first one."""
        terms = sorted(term for term in zip(columns, values, strict=True) if term[1])
        unit = Fraction(
            math.gcd(*(value.numerator for _, value in terms)) or 1,
            math.lcm(*(value.denominator for _, value in terms)),
        )
        if terms and terms[0][1] < 0:
            terms, lower, upper = [(column, -value) for column, value in terms], -upper, -lower
        return cls(
            tuple(column for column, _ in terms),
            tuple(value * unit.denominator // unit.numerator for _, value in terms),
            -math.inf if lower == -math.inf else math.ceil(Fraction(lower) / unit),
            math.inf if upper == math.inf else math.floor(Fraction(upper) / unit),
        )

    @property
    def excess_bits(self) -> int:
        """0 if floats hold its sums exactly; otherwise all the bits of those."""
        bits = sum(map(abs, self.values)).bit_length()
        return bits * (bits > _BITS_OF_AN_EXACT_SUM)

    def in_floats(self) -> tuple[list[int], list[float], float, float]:
        """Divided by 2^excess_bits. It is an equation only if it was one."""
        reach, divisor = 1 + sum(map(abs, self.values)), 1 << self.excess_bits
        lower, upper = (min(max(limit, -reach), reach) / divisor for limit in self[2:])
        if lower == upper and self.lower < self.upper:
            upper = math.nextafter(upper, math.inf)
        return list(self.columns), [value / divisor for value in self.values], lower, upper


@dataclass(frozen=True)
class WholeProgram:
    """Minimise the objective, which is `sign` times the user's, under the rows."""

    objective: Polynomial
    sign: int
    rows: Sequence[WholeRow]

    @classmethod
    def of(cls, objective: Polynomial, sign: int, rows: Iterable[WholeRow]) -> "WholeProgram":
        """Rows with the same terms become one, so that two limits can make an equation."""
        merged: dict[object, WholeRow] = {}
        for row in rows:
            twin = merged.get(row[:2], row)
            limits = max(row.lower, twin.lower), min(row.upper, twin.upper)
            merged[row[:2]] = WholeRow(row.columns, row.values, *limits)
        return cls(objective, sign, list(merged.values()))

    @property
    def size(self) -> int:
        return self.objective.size

    @property
    def highest_energy(self) -> int:
        """A bound beyond this says that there is no solution."""
        return -(-self.objective).lowest_conceivable_energy()

    @property
    def is_mirrored(self) -> bool:
        """Whether 1 - x is always as good a solution as x."""
        return not self.objective.fields().any() and all(
            row.upper < math.inf and row.lower == sum(row.values) - row.upper for row in self.rows
        )

    def float_rows(self) -> Rows:
        return Rows.of_tuples((row.in_floats() for row in self.rows), self.size)

    def as_json(self) -> dict[str, Any]:
        """Its variables are numbered from 1."""
        f = self.objective
        own = np.flatnonzero(f.linear)
        ends = (1 + np.append(own, end) for end in (f.first, f.second))
        terms = *(end.tolist() for end in ends), f.linear[own].tolist() + f.quadratic.tolist()
        return {
            "variables": f.size,
            "offset": list((self.sign * f.constant).as_integer_ratio()),
            "unit": list((self.sign * f.unit).as_integer_ratio()),
            "terms": list(map(list, zip(*terms, strict=True))),
            "rows": [
                [
                    *(None if abs(limit) == math.inf else limit for limit in row[2:]),
                    [[1 + k, value] for k, value in zip(row.columns, row.values, strict=True)],
                ]
                for row in self.rows
            ],
        }
