"""A cost for each ordered pair of elements, in a form that need not list them all."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from qubo_mip.core.arrays import Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers

LARGEST_MATRIX = 5000
"""The most elements whose pair costs are ever listed."""


class PairCosts(NamedTuple):
    """q(e, f) = left[of_left[e], of_left[f]] * right[of_right[e], of_right[f]].

    That is the Koopmans-Beckmann form, flows times distances. A plain matrix has right = [[1]].
    """

    left: Integers
    of_left: Indices
    right: Integers
    of_right: Indices

    @classmethod
    def of_matrix(cls, matrix: Integers) -> "PairCosts":
        size = len(matrix)
        return cls(matrix, np.arange(size), np.ones((1, 1), matrix.dtype), np.zeros(size, np.int64))

    @classmethod
    def of_product(cls, flows: Integers, distances: Integers) -> "PairCosts":
        """Element i n + j puts facility i at location j."""
        facility, location = np.divmod(
            np.arange(len(flows) * len(distances)), max(len(distances), 1)
        )
        return cls(flows, facility, distances, location)

    @property
    def is_product(self) -> bool:
        return len(self.left) < len(self.of_left)

    def block(self, rows: Any, columns: Any) -> Integers:
        left = self.left[np.ix_(self.of_left[rows], self.of_left[columns])]
        return left * self.right[np.ix_(self.of_right[rows], self.of_right[columns])]

    def diagonal(self) -> Integers:
        return self.left.diagonal()[self.of_left] * self.right.diagonal()[self.of_right]

    def sample(self) -> Integers:
        """Costs of every kind that occurs: each left entry times a few of the right ones."""
        right = self.right.ravel()[self.right.ravel() != 0]
        return np.multiply.outer(self.left.ravel(), right[:: 1 + len(right) // 8]).ravel()

    def matrix(self, purpose: str, instead: str) -> Integers:
        self.check_listable(purpose, instead)
        return self.block(slice(None), slice(None))

    def check_listable(self, purpose: str, instead: str) -> None:
        size = len(self.of_left)
        if size > LARGEST_MATRIX:
            raise InputError(
                f"{purpose} would list the costs of {size**2:,} pairs, "
                f"over the limit of {LARGEST_MATRIX**2:,}; use {instead}"
            )


def square_matrix(source: Any, name: str, size: int | None = None, of: str = "") -> Integers:
    """The user's matrix as an array, with no entry rounded."""
    if hasattr(source, "toarray"):
        if max(source.shape) > LARGEST_MATRIX:
            raise InputError(
                f"{name} has {source.shape[0]} rows, over the limit of {LARGEST_MATRIX}"
            )
        source = source.toarray()
    try:
        matrix = np.asarray(source, dtype=object if isinstance(source, list | tuple) else None)
    except ValueError:
        raise InputError(f"{name} must be a square matrix, but its rows differ in shape") from None
    matrix = matrix.reshape(0, 0) if matrix.shape == (0,) else matrix
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"{name} must be a square matrix, but its shape is {matrix.shape}")
    if size is not None and len(matrix) != size:
        raise InputError(f"{name} has {len(matrix)} rows, but there are {size} {of}")
    return matrix


def exact_matrix(matrix: Integers, name: str) -> tuple[Integers, Fraction]:
    size, flat = len(matrix), matrix.ravel()
    whole, unit = exact_integers(
        flat.tolist() if flat.dtype == object else flat,
        lambda k: f"{name}[{k // size}, {k % size}]",
    )
    return whole.reshape(size, size), unit


def matrix_of_cells(costs: Any) -> tuple[int, int, Integers]:
    """From costs[i, j, k, l], the m rows, the n columns and the matrix over the cells i n + j."""
    array = np.asarray(costs, dtype=object if isinstance(costs, list | tuple) else None)
    if array.ndim != 4 or array.shape[:2] != array.shape[2:]:
        raise InputError(f"costs must have the shape (m, n, m, n), not {array.shape}")
    order, width = array.shape[:2]
    return order, width, array.reshape(order * width, order * width)
