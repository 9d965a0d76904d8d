"""One linear row, as the user wrote it and in whole numbers."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers, exact_number, to_floats

_LARGEST_WHOLE_ROW = 2**61
_BITS_OF_REAL_ROW = 50
_TAME_BITS = 18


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
        """By how much it is too fine for a solver's tolerances."""
        return max(0, int(np.abs(self.whole).max(initial=0)).bit_length() - _TAME_BITS)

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
    """With a sign of -1, the row is "at least". Real data are met to about 1e-15 a term."""
    whole, unit = exact_integers(values, lambda k: f"entry {columns[k]} of {name}")
    whole, exact_limit = sign * whole, sign * exact_number(limit, f"the limit of {name}")
    reach = int(np.abs(whole).sum())
    if unit.denominator == 1:
        if reach >= _LARGEST_WHOLE_ROW:
            raise InputError(f"the whole numbers of {name} must sum to less than 2^61")
        deciding, deciding_limit = whole, math.floor(exact_limit / unit)
    else:
        # So that 0.1 + 0.2 fits into 0.3.
        deciding = whole.astype(object) * 2**_BITS_OF_REAL_ROW // reach
        deciding_limit = math.floor(exact_limit / unit * Fraction(2**_BITS_OF_REAL_ROW, reach))
        deciding_limit += len(whole)
    reach = int(np.abs(deciding).sum())
    deciding_limit = max(-reach - 1, min(reach, deciding_limit))
    values = to_floats(whole, unit)
    return Row(name, columns, values, float(exact_limit), deciding.astype(np.int64), deciding_limit)
