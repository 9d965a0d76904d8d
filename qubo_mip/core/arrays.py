"""Names for the kinds of array that the package passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Unsigned = NDArray[np.uint32]
"""Indices at half the memory, which a kernel need not test for a sign."""
Bits = NDArray[np.int8]
Mask = NDArray[np.bool_]
Integers = NDArray[Any]
"""Exact whole numbers: int64 while their absolute sum fits easily, otherwise Python ints."""

RowTuple = tuple[list[int], list[float], float, float]
"""A linear row: its columns, their values, the lower and the upper limit."""

FREE = -1
"""In a partial assignment, the mark of a variable that has no value yet."""


def filled_in(partial: Bits, values: Bits) -> Bits:
    """The point whose FREE variables have these values."""
    x = partial.copy()
    x[partial == FREE] = values
    return x


def group_by(keys: Indices, count: int) -> tuple[Indices, Indices]:
    """Return (start, order): the positions with key k are order[start[k] : start[k + 1]]."""
    start = np.zeros(count + 1, dtype=np.int64)
    np.cumsum(np.bincount(keys, minlength=count), out=start[1:])
    return start, np.argsort(keys, kind="stable")
