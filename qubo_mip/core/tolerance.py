"""How large a gap may be left by a proof. It depends on the kind of the data, not on their size."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from qubo_mip.core.arrays import Floats, Integers
from qubo_mip.core.exact import to_floats

RELATIVE = Fraction(1, 10**9)
ABSOLUTE = Fraction(1, 10**12)
"""For an objective near zero. It shrinks with the smallest coefficient, once that is below 1."""
SHORT_DECIMAL_PLACES = 6
# An objective with continuous variables is not confined to the decimals of its data, and cannot be
# settled by enumeration.
CONTINUOUS_ABSOLUTE, CONTINUOUS_PLACES = Fraction(1, 10**9), 2


class Tolerance:
    """For an objective with the coefficients unit * numbers."""

    def __init__(
        self, numbers: Integers | Floats, unit: Fraction, is_continuous: bool = False
    ) -> None:
        self._numbers, self._unit = numbers, unit
        self._absolute = CONTINUOUS_ABSOLUTE if is_continuous else ABSOLUTE
        self._places = CONTINUOUS_PLACES if is_continuous else SHORT_DECIMAL_PLACES

    def allows(self, gap: Fraction, objective: Fraction) -> bool:
        if gap > max(RELATIVE * abs(objective), self._absolute):  # spares a pass over the data
            return False
        return gap <= self.width(objective)

    def width(self, objective: Fraction) -> Fraction:
        """The largest gap that it allows."""
        usual = max(RELATIVE * abs(objective), self._absolute * self._smallest)
        return Fraction(min(usual, self.grid / 2))

    @cached_property
    def grid(self) -> Fraction | float:
        """The power of ten of which all coefficients are multiples; infinity if there is none."""
        is_exact = self._numbers.dtype.kind != "f"
        fractional = self._floats[self._floats != np.rint(self._floats)]
        # Sums of floats that were typed as decimals miss the decimal by a few last digits.
        noise = 2.0**-48 * np.abs(fractional).max(initial=0)
        for power in (10**places for places in range(self._places + 1)):
            if is_exact and (self._unit * power).denominator == 1:
                return Fraction(1, power)
            misses = np.abs(fractional * power - np.rint(fractional * power))
            if len(fractional) and misses.max() <= min(noise * power, 0.05):
                return Fraction(1, power)
        return math.inf if len(fractional) else Fraction(1, 10**self._places if is_exact else 1)

    @cached_property
    def _floats(self) -> Floats:
        return to_floats(self._numbers, self._unit)

    @cached_property
    def _smallest(self) -> Fraction:
        return Fraction(float(np.abs(self._floats[self._floats != 0]).min(initial=1)))


class ProductTolerance(Tolerance):
    """For coefficients that are products of two of the user's numbers, with the places of both."""

    def __init__(self, sample: Integers, unit: Fraction, left: Tolerance, right: Tolerance) -> None:
        super().__init__(sample, unit)
        self._left, self._right = left, right

    @cached_property
    def grid(self) -> Fraction | float:
        return min(super().grid, self._left.grid * self._right.grid)
