"""The inner loop of the semidefinite bound. It only steers, so single precision will do."""

import numpy as np
from numpy.typing import NDArray

from qubo_mip.core.arrays import Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.mip.program import RowArrays
from qubo_mip.mip.proximal import project

Singles = NDArray[np.float32]

_OVER_RELAXATION = 1.6
_SWEEPS = 2


@kernel
def split(
    iterate: Floats, cost: Floats, step: float, rows: RowArrays, prices: Floats, times: int
) -> tuple[Floats, Floats]:
    """Douglas-Rachford steps between the cone and the rows, which update `iterate` and `prices`.

    Only the upper triangle of the iterate A counts. Its eigenvectors V are computed once, and the
    projection onto the cone is linearised there (Daleckii and Krein): X = V (W o V'AV) V', where
    W_ij is the slope of max(0, t) between two eigenvalues. That holds for a few steps.

    Returns F, with the first step's X = F'F, and the multipliers of the unit diagonal.
    """
    size = len(cost)
    A = np.empty((size, size), np.float32)
    entries = np.zeros(size * size)
    diagonal = np.empty(size)
    for i in range(size):
        for j in range(i, size):
            A[i, j] = A[j, i] = iterate[i, j]
    V, rowwise, slopes, factor = _linearise(A)
    positive = rowwise[size - len(slopes) :]
    for _ in range(times):
        weighted = positive @ A @ V
        for k in range(len(slopes)):
            for j in range(size):
                weighted[k, j] *= slopes[k, j]
        half = positive.T @ (weighted @ rowwise)
        for i in range(size):
            for j in range(i, size):
                X = half[i, j] = half[i, j] + half[j, i]
                entries[i * size + j] = 2 * X - iterate[i, j] - step * cost[i, j]
            diagonal[i] = (1 - entries[i * size + i]) / step
            entries[i * size + i] = 1
        _subtract_rows(rows, prices, entries)
        project(rows, entries, prices, _SWEEPS, -np.inf, np.inf)
        for i in range(size):
            for j in range(i, size):
                iterate[i, j] += _OVER_RELAXATION * (entries[i * size + j] - half[i, j])
                A[i, j] = A[j, i] = iterate[i, j]
    return factor, diagonal


@kernel
def _linearise(A: Singles) -> tuple[Singles, Singles, Singles, Floats]:
    """V and V'; and the rows of F, and of the W of one half of X, for the positive eigenvalues."""
    values, vectors = np.linalg.eigh(A)
    size, first = len(A), 0
    while first < size and values[first] <= 0:
        first += 1
    V, slopes = np.empty((size, size), np.float32), np.empty((size - first, size), np.float32)
    factor = np.empty((size - first, size))
    for k in range(size):
        for j in range(size):
            V[j, k] = vectors[j, k]  # one layout for all products is quicker to compile
    for k in range(first, size):
        for j in range(size):
            factor[k - first, j] = np.sqrt(values[k]) * vectors[j, k]
            slopes[k - first, j] = 0.5 if j >= first else values[k] / (values[k] - values[j])
    return V, vectors.T, slopes, factor


@kernel
def _subtract_rows(rows: RowArrays, prices: Floats, entries: Floats) -> None:
    start, columns, values, _ = rows
    for row in range(len(prices)):
        if prices[row] != 0:
            for entry in range(start[row], start[row + 1]):
                entries[columns[entry]] -= prices[row] * values[entry]
