"""Image binarization by least squares (Tavares 10.3)."""

import itertools
import math
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import compact
from qubo_mip.core.options import check_whole
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.qubo.problem import BinaryData, BinaryProblem

MOST_PIXELS = 4_000_000
_WHITE = 255


class BinarizationData(BinaryData):
    floor = Fraction(0)

    def __init__(self, image: Any, centre: int, side: int, corner: int) -> None:
        for name, weight in (("centre", centre), ("side", side), ("corner", corner)):
            check_whole(name, weight, int(name == "centre"), 30)
        self.grey, self.weights = _grey_values(image), (centre, side, corner)
        height, width = self.grey.shape
        labels = list(itertools.product(range(height), range(width)))
        super().__init__(labels, _squared_error(self.grey, self.weights), "min")

    def encode(self, solution: Any) -> Bits:
        rows = np.array(solution, object)
        if rows.shape != self.grey.shape or not set(map(str, rows.ravel())) <= {"0", "1"}:
            raise InputError(
                "a solution is {} rows of {} values, each 0 or 1".format(*self.grey.shape)
            )
        return rows.astype(np.int8).ravel()

    def decode(self, x: Bits) -> list[list[int]]:
        return [row.tolist() for row in x.reshape(self.grey.shape)]

    def first_guess(self) -> Bits:
        return (self.grey > _WHITE // 2).astype(np.int8).ravel()


class Binarization(BinaryProblem):
    """The black-and-white image whose blurred copy is nearest to a grey one, by squared error.

    `image` is a table of grey values, whole from 0 to 255 or real from 0 to 1, or a pillow image.
    The blur is the mean of a pixel, its four sides and its four corners, with these whole weights.
    A solution is a list of rows, with 1 for white.

    >>> import qubo_mip as qm
    >>> qm.solve(Binarization([[10, 30, 220], [0, 240, 250]])).solution
    [[0, 0, 1], [0, 1, 1]]
    """

    _data: BinarizationData

    def __init__(self, image: Any, centre: int = 12, side: int = 2, corner: int = 1) -> None:
        self._data = BinarizationData(image, centre, side, corner)

    def __repr__(self) -> str:
        return "<Binarization: {1} x {0} pixels>".format(*self._data.grey.shape)


def _grey_values(image: Any) -> Indices:
    if hasattr(image, "convert"):
        image = np.asarray(image) >> 8 if image.mode.startswith("I") else image.convert("L")
    try:
        grey = np.asarray(image)
    except ValueError:
        raise InputError("the rows of the image differ in length") from None
    if grey.ndim != 2 or not 0 < grey.size <= MOST_PIXELS or grey.dtype.kind not in "biuf":
        raise InputError(f"an image is a table of 1 to {MOST_PIXELS:,} grey values")
    grey = np.rint(_WHITE * grey.astype(np.float64)) if grey.dtype.kind in "bf" else grey
    if not ((grey >= 0) & (grey <= _WHITE)).all():
        raise InputError("grey values must be whole from 0 to 255, or real from 0 to 1")
    return grey.astype(np.int64)


def _squared_error(grey: Indices, weights: tuple[int, int, int]) -> Polynomial:
    """|B x - g|^2, where each row of the blur B sums to 1, also at the border."""
    from scipy.sparse import csr_array, diags_array, eye_array, kron

    same_row, same_column = map(eye_array, grey.shape)
    down, across = (eye_array(n, k=1) + eye_array(n, k=-1) for n in grey.shape)
    centre, side, corner = weights
    blur = csr_array(
        centre * kron(same_row, same_column)
        + side * (kron(down, same_column) + kron(same_row, across))
        + corner * kron(down, across)
    ).astype(np.int64)
    total, g = blur.sum(axis=1), grey.ravel()
    scale = math.lcm(*np.unique(total).tolist())
    blur = diags_array(scale // total, dtype=np.int64) @ blur
    pairs, own = (blur.T @ blur).tocoo(), np.arange(len(g))
    factor = np.array(_WHITE, object if scale > 2**22 else np.int64)
    whole = np.concatenate([pairs.data * factor, -2 * scale * (g @ blur).astype(factor.dtype)])
    rows, columns = np.append(pairs.row, own), np.append(pairs.col, own)
    unit, constant = Fraction(1, _WHITE * scale**2), Fraction(int(g @ g), _WHITE**2)
    return Polynomial.from_terms(len(g), rows, columns, compact(whole), unit, constant)
