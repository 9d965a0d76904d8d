"""The best distinct solutions of one solve."""

import bisect
import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

from qubo_mip.core.options import EVERY_OPTIMUM
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.search.ceiling import Ceiling

_MOST_SOLUTIONS, _LEAST_LIMIT = 10_000, 10
_MOST_VALUES = 10_000_000
"""In all the solutions together."""


class Pool:
    """Values that differ by no more than the tolerance count as tied. Of ties, the first stays."""

    def __init__(self, wanted: int | str, variables: int, tolerance: Tolerance | None) -> None:
        self.limit = max(_LEAST_LIMIT, min(_MOST_SOLUTIONS, _MOST_VALUES // max(variables, 1)))
        self._wants_optima, self._tolerance = wanted == EVERY_OPTIMUM, tolerance
        # One more than the limit shows that the limit was too small.
        self._capacity = self.limit + 1 if self._wants_optima else min(int(wanted), self.limit + 1)
        self._ranked: list[tuple[Fraction, int, bytes]] = []
        self._members: dict[bytes, tuple[tuple[Fraction, int, bytes], NDArray[Any]]] = {}
        self._tickets = itertools.count()
        self._ceiling = Ceiling()
        self.gains = 0
        """How often a point has entered."""

    def ceiling(self) -> Ceiling:
        """What a solution must keep within to make a difference."""
        return self._ceiling

    @property
    def overflows(self) -> bool:
        return len(self._ranked) > self.limit

    @property
    def is_settled(self) -> bool:
        """Whether it is full of ties, so that only a better optimum could enter."""
        return not self._ceiling.admits(self._ranked[0][0])

    def add(self, point: NDArray[Any], value: Fraction, key: bytes) -> None:
        """The point must be a solution. Points with the same key are the same solution."""
        is_full = len(self._ranked) == self._capacity
        if not (value < self._ranked[-1][0] if is_full else self._ceiling.admits(value)):
            return
        if key in self._members:
            known, _ = self._members[key]
            if known[0] <= value:
                return
            self._ranked.remove(known)
        entry = value, next(self._tickets), key
        self._members[key], self.gains = (entry, point.copy()), self.gains + 1
        bisect.insort(self._ranked, entry)
        self._trim()

    def _trim(self) -> None:
        ranked, ceiling = self._ranked, Ceiling()
        if self._wants_optima:
            ceiling = Ceiling(ranked[0][0] + self._width(ranked[0][0]), is_inclusive=True)
        while len(ranked) > self._capacity or not ceiling.admits(ranked[-1][0]):
            del self._members[ranked.pop()[2]]
        if len(ranked) == self._capacity:
            ceiling = Ceiling(ranked[-1][0] - self._width(ranked[-1][0]))
        self._ceiling = ceiling

    def _width(self, value: Fraction) -> Fraction:
        return Fraction(0) if self._tolerance is None else self._tolerance.width(value)

    def __iter__(self) -> Iterator[tuple[Fraction, NDArray[Any]]]:
        """(value, point), the best first, up to the limit."""
        return ((value, self._members[key][1]) for value, _, key in self._ranked[: self.limit])
