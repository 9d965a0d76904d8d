"""One linear row, as the user wrote it and in whole numbers."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import COARSE_BITS, exact_integers, exact_number, to_floats

_LARGEST_WHOLE_ROW = 2**61
_BITS_OF_REAL_ROW = 58
_LAST_DIGIT_BITS = 51
_LAST_DIGITS = 2.0**-50
_COARSEST_GRID = Fraction(1, 10**7)
"""For a row of real numbers, as a share of its limit or of its typical entry."""


@dataclass(frozen=True)
class Row:
    """values @ x[columns] <= limit, both as the user wrote it and in the integers that decide."""

    name: str
    columns: Indices
    values: Floats
    limit: float
    whole: Indices
    whole_limit: int

    @property
    def excess_bits(self) -> int:
        """How many bits its largest entry has beyond those that a solver tells apart."""
        return max(0, int(np.abs(self.whole).max(initial=0)).bit_length() - COARSE_BITS)

    @property
    def leeway(self) -> float:
        """No solution exceeds `limit` by more, in `values`."""
        if self.whole_limit == self.limit and (self.whole == self.values).all():
            return _LAST_DIGITS * abs(self.limit) * (abs(self.limit) >= 2**53)
        size = np.abs(self.values).max(initial=abs(self.limit))
        is_whole = (self.values == np.rint(self.values)).all()
        return float(size * (_LAST_DIGITS if is_whole else 4 * _COARSEST_GRID))

    def as_written(self) -> tuple[list[Fraction], Fraction]:
        """The values and the limit: whole ones exactly, and others in their shortest decimals."""
        is_huge = np.abs(self.values).max(initial=abs(self.limit)) >= 2**53
        if is_huge and (self.whole == self.values).all():
            return list(map(Fraction, self.whole.tolist())), Fraction(self.whole_limit)
        return [Fraction(repr(value)) for value in self.values.tolist()], Fraction(repr(self.limit))

    def coarse(self) -> "Row":
        """With small whole values, rounded down, so that every solution still satisfies it."""
        shift = self.excess_bits
        return replace(
            self, values=1.0 * (self.whole >> shift), limit=float(self.whole_limit >> shift)
        )


def at_most(name: str, columns: Indices, values: Any, limit: Any, sign: int = 1) -> Row:
    """With a sign of -1, the row is "at least".

    A number that is not whole may have been rounded, so its last digit counts in the solution's
    favour: 0.1 + 0.2 fits into 0.3.
    """
    whole, unit = exact_integers(values, lambda k: f"entry {columns[k]} of {name}")
    whole, exact_limit = sign * whole, sign * exact_number(limit, f"the limit of {name}")
    slack = abs(exact_limit) / 2**_LAST_DIGIT_BITS * (exact_limit.denominator > 1)
    room = (exact_limit + slack) / unit
    if unit.denominator == 1:
        if int(np.abs(whole).sum()) >= _LARGEST_WHOLE_ROW:
            raise InputError(f"the whole numbers of {name} must sum to less than 2^61")
        deciding, deciding_limit = whole, math.floor(room)
    else:
        exact = whole.astype(object)
        lowered = (exact << _LAST_DIGIT_BITS) - abs(exact) * (exact % unit.denominator != 0)
        deciding, deciding_limit = _on_a_grid(name, lowered, math.floor(room * 2**_LAST_DIGIT_BITS))
    reach = int(np.abs(deciding).sum())
    deciding_limit = max(-reach - 1, min(reach, deciding_limit))
    values = to_floats(whole, unit)
    return Row(name, columns, values, float(exact_limit), deciding.astype(np.int64), deciding_limit)


def _on_a_grid(name: str, values: Integers, limit: int) -> tuple[Integers, int]:
    """Round the row down to whole multiples of a tiny step, which loses no solution."""
    # An entry that settles the row by itself is cut down to size, lest it make the step large.
    room = limit - values[values < 0].sum()
    if room <= 0:
        return np.sign(values), int(np.sign(values[values < 0]).sum()) - (room < 0)
    values = np.where(values > room, 2 * room + 0 * values, values)
    excess = values[values > 0].sum() - limit
    if excess <= 0:
        return 0 * values, 0
    values = np.where(values < -excess, -2 * excess + 0 * values, values)
    sizes = np.sort(abs(values[values != 0]))
    step = 1 + (sizes.sum() >> _BITS_OF_REAL_ROW)
    if len(sizes) * (step - 1) > _COARSEST_GRID * max(abs(limit), sizes[(len(sizes) - 1) // 2]):
        raise InputError(f"the numbers of {name} span too many digits; make them whole, or closer")
    return values // step, limit // step
