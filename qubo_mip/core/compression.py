"""Smaller coefficients that put all solutions in exactly the same order.

Offsets, penalties and forbidding costs have the form M a + b, with whole a and small b. A sum of
them is M A + B, where |B| <= R. Once M exceeds 2 R, solutions are ordered by A first and by B
second, whatever M is. So M can be replaced by a number just that large.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Integers
from qubo_mip.core.exact import compact

_SMALL_ENOUGH = 2**20
_LARGEST_MULTIPLE = 2**16
_LEAST_GAIN = 16


@dataclass(frozen=True)
class Compression:
    whole: Integers
    """The new coefficients."""
    large: int = 1
    small: int = 1
    """M, and what stands for it."""
    reach: int = 0
    """R, in the terms of `rest`."""
    rest: "Compression | None" = None
    """Of the b, which may have the same form again. None if nothing was compressed."""

    def original(self, total: int | Fraction) -> int | Fraction:
        """The old sum for a new one. From a lower bound it makes a lower bound."""
        if self.rest is None:
            return total
        multiple = -((self.reach - total) // self.small)
        remainder = max(total - self.small * multiple, -self.reach)
        return self.large * multiple + self.rest.original(remainder)

    def compressed(self, total: Fraction) -> Fraction:
        """From a lower bound on the old sum, one on the new."""
        if self.rest is None:
            return total
        multiple, reach = round(total / self.large), Fraction(self.reach)
        remainder = self.rest.compressed(total - self.large * multiple)
        return self.small * multiple + max(-reach, min(remainder, reach))

    @property
    def linear_span(self) -> float:
        """Two sums that are no further apart than this keep their distance."""
        return math.inf if self.rest is None else min(self.reach, self.rest.linear_span)


def compress(whole: Integers, most: int | Integers = 1) -> Compression:
    """For sums of whole[k] t[k], with whole numbers |t[k]| <= most[k]."""
    large = _common_size(whole)
    if large is None:
        return Compression(whole)
    exact = whole.astype(object)
    multiples = (2 * exact + large) // (2 * large)
    remainders = exact - large * multiples
    if _LEAST_GAIN * int((np.abs(remainders) * most).sum()) >= large:
        return Compression(whole)
    rest = compress(compact(remainders), most)
    reach = int((np.abs(rest.whole.astype(object)) * most).sum())
    small = 3 * reach + 1  # with room, so that a bound's margin rarely reaches the next multiple
    return Compression(compact(small * multiples + rest.whole), large, small, reach, rest)


def capped(whole: Integers, ceiling: int) -> Integers:
    """For sums over subsets: those up to the ceiling stay as they are, and the others above it."""
    cap = ceiling - int(np.minimum(whole, 0).sum()) + 1
    return whole if cap >= whole.max(initial=0) else compact(np.where(whole > cap, cap, whole))


def _common_size(whole: Integers) -> int | None:
    """A large M of which all the numbers are nearly multiples, if their ratios suggest one."""
    largest = int(np.abs(whole).max(initial=0))
    if largest < _SMALL_ENOUGH:
        return None
    shift = max(0, largest.bit_length() - 60)
    ratios, parts = (whole >> shift).astype(np.float64) / (largest >> shift), 1
    while True:
        misses = np.abs(ratios * parts - np.rint(ratios * parts))
        if _LEAST_GAIN * misses.sum() < 1 and misses.max() < 2**-12:
            return (2 * largest + parts) // (2 * parts)
        worst = Fraction(float(ratios[misses.argmax()] * parts))
        more = worst.limit_denominator(_LARGEST_MULTIPLE // parts).denominator
        if more == 1:
            return None
        parts *= more
