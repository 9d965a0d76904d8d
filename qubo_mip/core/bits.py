"""The processor's bit counting, for kernels that keep sets in int64 words."""

from typing import Any

import numpy as np
from numba import int64
from numba.cpython.unsafe.numbers import trailing_zeros as lowest_bit
from numba.extending import intrinsic

from qubo_mip.core.arrays import Indices, Mask

__all__ = ["bit_count", "lowest_bit", "packed"]


@intrinsic  # type: ignore[untyped-decorator]
def bit_count(context: Any, word: Any) -> Any:
    return int64(int64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])


def packed(flags: Mask) -> Indices:
    """The last axis as words, lowest bit first."""
    padding = [(0, 0)] * (flags.ndim - 1) + [(0, 64 - flags.shape[-1] % 64)]
    return np.ascontiguousarray(np.packbits(np.pad(flags, padding), -1, "little")).view(np.int64)
