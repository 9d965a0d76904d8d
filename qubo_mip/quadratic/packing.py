"""Starts for a quadratic knapsack: overfill it, then drop what gains least for its weight.

Exchanges alone cannot trade one heavy item for several light ones. The idea of dropping is that of
Billionnet and Calmels.
"""

import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Indices

_MOST_ADDED = 5
_NOISE_IN_ADDING, _NOISE_IN_DROPPING = 0.2, 0.03


class Repacker:
    def __init__(
        self, matrix: Floats, weight: Indices, capacity: int, random: np.random.Generator
    ) -> None:
        self._linear, self._pairs = matrix.diagonal(), matrix + matrix.T
        np.fill_diagonal(self._pairs, 0)
        self._weight, self._capacity, self._random = weight, capacity, random

    def from_everything(self) -> Bits:
        return self._cut_down(np.ones(len(self._weight), np.int8))

    def around(self, x: Bits) -> Bits:
        ratio = self._blurred(self._linear + self._pairs @ x, _NOISE_IN_ADDING)
        wanted = np.argsort(np.where(x == 0, ratio, np.inf))
        overfull = x.copy()
        overfull[wanted[: self._random.integers(1, _MOST_ADDED + 1)]] = 1
        return self._cut_down(overfull)

    def _cut_down(self, x: Bits) -> Bits:
        slope = self._linear + self._pairs @ x
        while self._weight @ x > self._capacity and x.any():
            worst = np.where(x == 1, self._blurred(slope, _NOISE_IN_DROPPING), -np.inf).argmax()
            x[worst], slope = 0, slope - self._pairs[worst]
        return x

    def _blurred(self, slope: Floats, noise: float) -> Floats:
        return slope / self._weight * self._random.uniform(1, 1 + noise, len(slope))
