"""Asking a search for the solutions below a value, instead of for one that beats its incumbent."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from qubo_mip.core.arrays import Bits


class Ceiling(NamedTuple):
    value: Fraction | float = math.inf
    is_inclusive: bool = False

    def admits(self, value: Fraction | float) -> bool:
        return value <= self.value if self.is_inclusive else value < self.value

    def lowered(self, amount: Fraction) -> "Ceiling":
        return self._replace(value=self.value - amount)

    def least_refused(self, unit: Fraction, constant: Fraction) -> int | float:
        """The least whole k for which constant + unit * k is not admitted."""
        if self.value == math.inf:
            return math.inf
        k = (Fraction(self.value) - constant) / unit
        return math.floor(k) + 1 if self.is_inclusive else math.ceil(k)


class Collector(NamedTuple):
    """It wants to be offered every solution below its ceiling, which may fall with each offer.

    It checks each point itself, and does not mind being offered one twice, or one too poor.
    """

    offer: Callable[[Bits], object]
    ceiling: Callable[[], Ceiling]

    def through(self, lift: Callable[[Bits], Bits]) -> "Collector":
        """For a problem in other variables."""
        return self._replace(offer=lambda x: self.offer(lift(x)))

    def without(self, constant: Fraction) -> "Collector":
        """For a problem whose values lack at least this constant."""
        return self._replace(ceiling=lambda: self.ceiling().lowered(constant))
