"""Shor's relaxation, roughly, as X = V V' (Burer and Monteiro): a start for the splitting."""

import math

import numpy as np
from numpy.typing import NDArray

from qubo_mip.core.arrays import Floats

_STEPS = 150
_MOMENTUM = 0.8


def rough_solution(cost: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
    """X, and a slack matrix that is nearly semidefinite."""
    size, C = len(cost), cost.astype(np.float32)
    V = _with_unit_rows(random.standard_normal((size, math.isqrt(2 * size) + 1), np.float32))
    before = V
    for _ in range(_STEPS):
        ahead = V + _MOMENTUM * (V - before)
        pull = C @ ahead
        # Each row turns half way to the direction that is best for it, since all move at once.
        before, V = V, _with_unit_rows(ahead - _with_unit_rows(pull))
    X = (V @ V.T).astype(np.float64)
    return X, cost - np.diag((cost * X).sum(axis=1))


def _with_unit_rows(V: NDArray[np.float32]) -> NDArray[np.float32]:
    return V / np.maximum(np.linalg.norm(V, axis=1, keepdims=True), 1e-20)
