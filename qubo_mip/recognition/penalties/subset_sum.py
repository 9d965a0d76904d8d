"""A square with nothing beside it, as in number partitioning.

With signs in place of bits, the task is a small |sum of the signed numbers|. The two largest give
way to their difference, or else to their sum (Karmarkar and Karp; Korf), until so few are left that
the sums of two halves can be matched (Horowitz and Sahni).
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Integers
from qubo_mip.core.run import Run
from qubo_mip.recognition.penalties.squares import Square
from qubo_mip.search.ceiling import Collector

_MATCHED = 40
_LARGEST_SIEVE, _MOST_SIEVE_WORK = 2**29, 2**36


class _Number(NamedTuple):
    """A signed sum of the given numbers. The bits of the two masks say which have which sign."""

    size: int
    plus: int
    minus: int

    def joined(self, other: "_Number", sign: int) -> "_Number":
        plus, minus = (other.plus, other.minus)[::sign]
        return _Number(self.size + sign * other.size, self.plus | plus, self.minus | minus)


class SubsetSums:
    """The square must hold all the variables. A point is worth at least the constant plus it."""

    def __init__(self, square: Square, constant: Fraction, collector: Collector, run: Run) -> None:
        self._square, self._constant, self._collector, self._run = square, constant, collector, run
        weights = square.weights.tolist()
        # Twice the distance from the target is |weights @ signs + the last number|.
        self._signed = [*weights, sum(weights) - square.twice_target]
        self._least = square.twice_target % 2
        self.nodes = 0

    def _value(self, difference: int) -> Fraction:
        return (
            self._constant
            + self._square.penalty * (difference**2 - self._square.twice_target % 2) / 4
        )

    def _reach(self) -> int:
        """The largest difference that is still wanted; less than the least if none is."""
        ceiling = self._collector.ceiling()
        if ceiling.value == math.inf:
            return sum(map(abs, self._signed))
        room = 4 * (Fraction(ceiling.value) - self._constant) // self._square.penalty
        reach = math.isqrt(max(room + 1, 0)) + 1
        while reach >= 0 and not ceiling.admits(self._value(reach)):
            reach -= 1
        return min(reach, sum(map(abs, self._signed)))

    def list_all(self) -> bool:
        """Offer every point below the ceiling. False if the run stops first."""
        numbers = [_Number(abs(a), (a >= 0) << k, (a < 0) << k) for k, a in enumerate(self._signed)]
        waiting, is_sieved = [sorted(numbers)], False
        while waiting and self._reach() >= self._least:
            if self._run.stop:
                return False
            numbers, self.nodes = waiting.pop(), self.nodes + 1
            if 2 * numbers[-1].size - sum(own.size for own in numbers) > self._reach():
                continue
            if len(numbers) > _MATCHED:
                *others, second, first = numbers
                waiting += [sorted([*others, first.joined(second, sign)]) for sign in (1, -1)]
                continue
            self._match(numbers)
            if waiting and not is_sieved and self._reach() >= self._least:
                is_sieved = True
                self._sieve()
        return not self._run.stop or self._reach() < self._least

    def _match(self, numbers: list[_Number]) -> None:
        """The first number keeps its sign, since turning all of them changes nothing."""
        half = (len(numbers) + 1) // 2
        left = numbers[0].size + _signed_sums(numbers[1:half])
        right = _signed_sums(numbers[half:])
        by_left, by_right = np.argsort(-left), np.argsort(right)
        left, right = left[by_left], right[by_right]
        above = np.searchsorted(right, -left)
        nearest = np.minimum(*(np.abs(left + right[(above - k) % len(right)]) for k in (0, 1)))

        def offer_partners(i: int) -> None:
            for j, step in ((int(above[i]), 1), (int(above[i]) - 1, -1)):
                while (
                    0 <= j < len(right)
                    and abs(left[i] + right[j]) <= self._reach()
                    and not self._run.stop
                ):
                    self._offer(numbers, int(by_left[i]) | int(by_right[j]) << half - 1)
                    j += step

        offer_partners(int(nearest.argmin()))
        near = np.flatnonzero(nearest <= self._reach())
        for i in near[np.argsort(nearest[near])].tolist():
            if nearest[i] > self._reach() or self._run.stop:
                break
            offer_partners(i)

    def _offer(self, numbers: list[_Number], turned: int) -> None:
        total = numbers[0]
        for k, number in enumerate(numbers[1:]):
            total = total.joined(number, -1 if turned >> k & 1 else 1)
        count = len(self._signed) - 1
        ones = total.plus if total.plus >> count & 1 else total.minus
        x = np.empty(count, np.int8)
        x[self._square.variables] = [ones >> k & 1 for k in range(count)]
        self._collector.offer(x)

    def _sieve(self) -> None:
        """With small numbers, one bit for each sum shows the least difference that there is."""
        sizes = [abs(a) for a in self._signed]
        total, sums = sum(sizes), 1
        if total > _LARGEST_SIEVE or total * len(sizes) > _MOST_SIEVE_WORK:
            return
        for size in sorted(sizes):
            if self._run.stop:
                return
            sums |= sums << size
        self._least = total - 2 * ((sums & (2 << total // 2) - 1).bit_length() - 1)


def _signed_sums(numbers: list[_Number]) -> Integers:
    """Bit k of a sum's position says that number k is subtracted."""
    sums = np.zeros(1, np.int64)
    for number in numbers:
        sums = np.append(sums + number.size, sums - number.size)
    return sums
