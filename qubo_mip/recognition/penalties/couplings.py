"""The pairs of a QUBO, arranged for looking things up."""

from functools import cached_property

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, Integers
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.graphs.adjacency import adjacency

ABSENT = -1
_FLOAT_BITS = 300
"""Products of three such numbers still fit into a float."""


class Couplings:
    """The floats only guide the guesses. They are in one unit, but not in the user's."""

    def __init__(self, f: Polynomial) -> None:
        self.f = f
        bits = int(f.magnitudes.max(initial=0)).bit_length() if f.linear.dtype == object else 0
        shift = max(0, bits - _FLOAT_BITS)
        self.linear: Floats = (f.linear >> shift).astype(np.float64)
        self.quadratic: Floats = (f.quadratic >> shift).astype(np.float64)

    @cached_property
    def adjacency(self) -> tuple[Indices, Indices, Indices]:
        """(start, neighbour, term)."""
        return adjacency(self.f.size, self.f.first, self.f.second)

    @cached_property
    def _keys(self) -> Indices:
        return self.f.first * self.f.size + self.f.second

    def terms(self, one: Indices | int, other: Indices | int) -> Indices:
        """The term of each pair, or ABSENT."""
        keys = np.minimum(one, other) * self.f.size + np.maximum(one, other)
        places = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return np.where(self._keys[places] == keys, places, ABSENT)

    def between(self, one: Indices | int, other: Indices | int) -> Floats:
        terms = self.terms(one, other)
        return np.where(terms == ABSENT, 0.0, self.quadratic[terms])

    def exactly_between(self, one: Indices | int, other: Indices) -> Integers:
        terms = self.terms(one, other)
        return np.where(terms == ABSENT, 0, self.f.quadratic[terms])

    def of_pair(self, one: int, other: int) -> int:
        return int(self.exactly_between(one, np.array([other]))[0])
