"""MATLAB's .mat files up to version 7, read by scipy."""

import io
import math
import struct
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import plain_suffix
from qubo_mip.core.labels import check_distinct
from qubo_mip.formats.matrices.arrays import matrix_and_offset
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import LARGEST_COUNT
from qubo_mip.formats.text.source import library_faults

_NUMERIC = ("double", "single", "int", "uint", "logical", "sparse")
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
_TYPES_OF_DATA = {*range(1, 8), 9, 12, 13, 16}
_MATRIX, _SPARSE, _COMPLEX = 14, 5, 0x800


def is_matlab_file(request: Request) -> bool:
    """Version 4 has no mark of its own, but begins with a small 32-bit number."""
    start = request.source.start
    is_old = plain_suffix(request.path) == ".mat" and b"\x00\x00" in start[:4]
    return is_old or (start.startswith(b"MATLAB") and start[126:128] in _BYTE_ORDERS)


def read_matlab(request: Request) -> tuple[Any, Fraction]:
    """The matrix and the offset."""
    from scipy.io import loadmat, whosmat

    with library_faults(request.path, "a readable MAT-file"), np.errstate(all="raise"):
        listed = whosmat(io.BytesIO(request.content))
        check_distinct([name for name, _, _ in listed], "the variables")
        for name, shape, kind in listed:
            if not kind.startswith(_NUMERIC):
                raise InputError(f"{name!r} is a {kind}; save the matrix as a variable of its own")
            if (max(shape) if kind in ("sparse", "logical") else math.prod(shape)) > LARGEST_COUNT:
                raise InputError(f"{name!r} is over the limit of {LARGEST_COUNT:,} cells")
        if request.content[126:128] in _BYTE_ORDERS and all(request.content[:4]):
            _check_tags(request.content)
        loaded = loadmat(io.BytesIO(request.content), spmatrix=False)
        arrays = {name: loaded[name] for name, _, _ in listed}
        for array in arrays.values():
            if hasattr(array, "check_format"):
                array.check_format()
    return matrix_and_offset(arrays, request)


def _check_tags(content: bytes) -> None:
    """scipy trusts the type of each part of a matrix, and a wrong one ends the process."""
    tag, end = struct.Struct(_BYTE_ORDERS[content[126:128]] + "II"), 128
    while end < len(content):
        kind, size = tag.unpack_from(content, end)
        position, end = end + 8, end + 8 + size
        if kind != _MATRIX:  # it is compressed, and has a check sum
            continue
        flags = tag.unpack_from(content, position + 8)[0]
        position += 16
        for _ in range(3 + 2 * (flags & 0xFF == _SPARSE) + bool(flags & _COMPLEX)):
            kind, size = tag.unpack_from(content, position)
            if kind & 0xFFFF not in _TYPES_OF_DATA:
                raise ValueError("it is damaged")
            position += 8 if kind >> 16 else 8 + size + -size % 8
