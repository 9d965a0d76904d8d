"""MATLAB's .mat files up to version 7, read by scipy."""

import io
import math
from fractions import Fraction
from typing import Any

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import plain_suffix
from qubo_mip.core.labels import check_distinct
from qubo_mip.formats.matrices.arrays import matrix_and_offset
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import LARGEST_COUNT
from qubo_mip.formats.text.source import library_faults

_NUMERIC = ("double", "single", "int", "uint", "logical", "sparse")


def is_matlab_file(request: Request) -> bool:
    """Version 4 has no mark of its own, but begins with a small 32-bit number."""
    start = request.source.start
    is_old = plain_suffix(request.path) == ".mat" and b"\x00\x00" in start[:4]
    return is_old or (start.startswith(b"MATLAB") and start[126:128] in (b"IM", b"MI"))


def read_matlab(request: Request) -> tuple[Any, Fraction]:
    """The matrix and the offset."""
    from scipy.io import loadmat, whosmat

    with library_faults(request.path, "a readable MAT-file"):
        listed = whosmat(io.BytesIO(request.content))
        check_distinct([name for name, _, _ in listed], "the variables")
        for name, shape, kind in listed:
            if not kind.startswith(_NUMERIC):
                raise InputError(f"{name!r} is a {kind}; save the matrix as a variable of its own")
            if (max(shape) if kind in ("sparse", "logical") else math.prod(shape)) > LARGEST_COUNT:
                raise InputError(f"{name!r} is over the limit of {LARGEST_COUNT:,} cells")
        loaded = loadmat(io.BytesIO(request.content), spmatrix=False)
        arrays = {name: loaded[name] for name, _, _ in listed}
        for array in arrays.values():
            if hasattr(array, "check_format"):
                array.check_format()
    return matrix_and_offset(arrays, request)
