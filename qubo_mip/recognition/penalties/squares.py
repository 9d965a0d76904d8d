"""A penalty as a square, and a QUBO as the sum of some squares and a rest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Bits, Indices, Integers
from qubo_mip.core.exact import compact
from qubo_mip.core.polynomial import Polynomial


@dataclass(frozen=True, eq=False)
class Square:
    """penalty * (s - low) * (s - high), for the whole number s = weights @ x[variables].

    `high` is `low` or one more. So the square is 0 where low <= s <= high, and positive elsewhere.
    """

    variables: Indices
    weights: Integers
    twice_target: int
    """low + high."""
    penalty: Fraction
    is_product: bool = False
    """Whether it is the gadget 0 <= u + v - 2 y <= 1, which says that y = u v."""

    @property
    def low(self) -> int:
        return self.twice_target // 2

    @property
    def high(self) -> int:
        return self.twice_target - self.low

    @property
    def span(self) -> int:
        """No sum over its row is larger."""
        return int(np.abs(self.weights).sum()) + abs(self.high)

    def cost_at(self, distance: int) -> Fraction:
        """Of missing the row by so much."""
        return self.penalty * distance * (distance + self.high - self.low)

    def holds(self, x: Bits) -> bool:
        return self.low <= int(self.weights[x[self.variables] == 1].sum()) <= self.high


@dataclass(frozen=True)
class Penalties:
    """`given` = `rest` + the squares, exactly."""

    given: Polynomial
    squares: Sequence[Square]
    rest: Polynomial
    hint: Bits
    """A good point."""

    def violated_by(self, x: Bits) -> list[Square]:
        return [square for square in self.squares if not square.holds(x)]


def without(f: Polynomial, squares: Sequence[Square]) -> Polynomial:
    if not squares:
        return f
    unit = Fraction(1, math.lcm(f.unit.denominator, *{s.penalty.denominator for s in squares}))
    left, right, whole = f.as_literals()
    terms = [(left // 2, right // 2, whole.astype(object) * int(f.unit / unit))]
    for square in squares:
        a, (i, j) = square.weights.astype(object), np.triu_indices(len(square.variables))
        expanded = a[i] * np.where(i == j, a[j] - square.twice_target, 2 * a[j])
        terms.append(
            (square.variables[i], square.variables[j], expanded * -int(square.penalty / unit))
        )
    rows, columns, whole = map(np.concatenate, zip(*terms, strict=True))
    constant = f.constant - sum(square.penalty * square.low * square.high for square in squares)
    return Polynomial.from_terms(f.size, rows, columns, compact(whole), unit, constant)
