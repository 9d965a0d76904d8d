"""The processor's bit counting, for kernels that keep sets in int64 words."""

from typing import Any

from numba import int64
from numba.cpython.unsafe.numbers import trailing_zeros as lowest_bit
from numba.extending import intrinsic

__all__ = ["bit_count", "lowest_bit"]


@intrinsic  # type: ignore[untyped-decorator]
def bit_count(context: Any, word: Any) -> Any:
    return int64(int64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])
