"""Names for the kinds of array that the package passes around, and the decorator for kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Bits = NDArray[np.int8]
Mask = NDArray[np.bool_]
Integers = NDArray[Any]
"""Exact whole numbers: int64 while their absolute sum fits easily, otherwise Python ints."""

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile an inner loop with numba. It cannot be interrupted, so each call must be short."""
    import numba

    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def group_by(keys: Indices, count: int) -> tuple[Indices, Indices]:
    """Return (start, order): the positions with key k are order[start[k] : start[k + 1]]."""
    start = np.zeros(count + 1, dtype=np.int64)
    np.cumsum(np.bincount(keys, minlength=count), out=start[1:])
    return start, np.argsort(keys, kind="stable")
