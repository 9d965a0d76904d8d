"""The inner loop of the semidefinite bound. It only steers, so single precision will do."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qubo_mip.core.arrays import Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.mip.program import RowArrays
from qubo_mip.mip.proximal import project

Singles = NDArray[np.float32]

_OVER_RELAXATION = 1.6
_SWEEPS = 2


class Geometry(NamedTuple):
    """A `Frame` and a `Face`, for the kernel."""

    centre: float
    weight: float
    basis: Singles
    """Orthonormal columns that span the face, in the frame; no rows for the whole cone."""


@kernel
def split(
    iterate: Floats,
    cost: Floats,
    amounts: Floats,
    amount_cost: Floats,
    step: float,
    rows: RowArrays,
    prices: Floats,
    geometry: Geometry,
    times: int,
) -> tuple[Floats, Floats]:
    """Douglas-Rachford steps between the cone and the rows. They update `iterate`, `prices` and
    `amounts`, the columns that the rows have beyond the matrix.

    Only the upper triangle of the iterate A counts. Its eigenvectors V are computed once, and the
    projection onto the cone is linearised there (Daleckii and Krein): X = V (W o V'AV) V', where
    W_ij is the slope of max(0, t) between two eigenvalues. That holds for a few steps.

    Returns F, with the first step's X = F'F, and the multipliers of the unit diagonal.
    """
    size, centre, weight = len(cost), geometry.centre, geometry.weight
    A = np.empty((size, size), np.float32)
    entries = np.zeros(size * size + len(amounts))
    diagonal = np.empty(size)
    # In the frame, a spin's square is 1 if X_ii = level + tilt X_0i. The two move as one entry.
    level, tilt = 1 - centre**2, -2 * centre / weight
    stretch = np.sqrt(1 + tilt**2 / 2)
    for i in range(size):
        for j in range(i, size):
            A[i, j] = A[j, i] = iterate[i, j]
    V, rowwise, slopes, factor = _linearise(A, geometry.basis)
    positive = rowwise[len(rowwise) - len(slopes) :]
    for _ in range(times):
        weighted = positive @ A @ V
        for k in range(len(slopes)):
            for j in range(len(rowwise)):
                weighted[k, j] *= slopes[k, j]
        half = positive.T @ (weighted @ rowwise)
        for i in range(size):
            for j in range(i, size):
                X = half[i, j] = half[i, j] + half[j, i]
                entries[i * size + j] = 2 * X - iterate[i, j] - step * cost[i, j]
        for i in range(1, size):
            entries[i] = (entries[i] + tilt * (entries[i * size + i] - level) / 2) / stretch
        for k in range(len(amounts)):
            entries[size * size + k] = amounts[k] - step * amount_cost[k] / 2
        _subtract_rows(rows, prices, entries)
        project(rows, entries, prices, _SWEEPS, -np.inf, np.inf)
        for k in range(len(amounts)):
            amounts[k] += _OVER_RELAXATION * (entries[size * size + k] - amounts[k])
        for i in range(size):
            square = weight**2
            if i > 0:
                entries[i] /= stretch
                square = level + tilt * entries[i]
            diagonal[i] = (square - entries[i * size + i]) / step
            entries[i * size + i] = square
        for i in range(size):
            for j in range(i, size):
                iterate[i, j] += _OVER_RELAXATION * (entries[i * size + j] - half[i, j])
                A[i, j] = A[j, i] = iterate[i, j]
    return factor, diagonal


@kernel
def _linearise(A: Singles, basis: Singles) -> tuple[Singles, Singles, Singles, Floats]:
    """V and V'; and the rows of F, and of the W of one half of X, for the positive eigenvalues."""
    values, vectors = np.linalg.eigh(basis.T @ (A @ basis) if len(basis) else A)
    size, rank, first = len(A), len(values), 0
    while first < rank and values[first] <= 0:
        first += 1
    rowwise = vectors.T @ basis.T if len(basis) else vectors.T
    V, slopes = np.empty((size, rank), np.float32), np.empty((rank - first, rank), np.float32)
    factor = np.empty((rank - first, size))
    for k in range(rank):
        for j in range(size):
            V[j, k] = rowwise[k, j]  # one layout for all products is quicker to compile
    for k in range(first, rank):
        for j in range(size):
            factor[k - first, j] = np.sqrt(values[k]) * rowwise[k, j]
        for j in range(rank):
            slopes[k - first, j] = 0.5 if j >= first else values[k] / (values[k] - values[j])
    return V, rowwise, slopes, factor


@kernel
def _subtract_rows(rows: RowArrays, prices: Floats, entries: Floats) -> None:
    start, columns, values, _ = rows
    for row in range(len(prices)):
        if prices[row] != 0:
            for entry in range(start[row], start[row + 1]):
                entries[columns[entry]] -= prices[row] * values[entry]
