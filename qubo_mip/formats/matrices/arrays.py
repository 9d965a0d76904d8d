"""numpy's .npy and .npz files, the latter also as scipy saves a sparse matrix."""

import io
import math
import zipfile
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.formats.matrices.cells import check_archive
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import LARGEST_COUNT

_MAGIC = b"\x93NUMPY"
_SPARSE_PARTS = {
    *("format", "shape", "data", "_is_array"),
    *("indices", "indptr", "row", "col", "coords", "offsets"),
}


def is_array_file(request: Request) -> bool:
    is_archive = request.content.startswith(b"PK")
    return request.content.startswith(_MAGIC) or (
        is_archive and any(name.endswith(".npy") for name in check_archive(request))
    )


def read_array(request: Request) -> tuple[Any, Fraction]:
    """The matrix and the offset. Any other array could be part of the problem, so it is refused."""
    try:
        if request.content.startswith(_MAGIC):
            return _array(request.content), Fraction(0)
        archive = zipfile.ZipFile(io.BytesIO(request.content))
        arrays = {
            name.removesuffix(".npy"): _array(archive.read(name)) for name in archive.namelist()
        }
        offset = arrays.pop("offset", np.zeros(1))
        if "format" in arrays and "shape" in arrays:
            matrix = _sparse(arrays, request.content)
            arrays = {name: arrays[name] for name in arrays if name not in _SPARSE_PARTS}
            arrays["a sparse matrix"] = matrix
    except Exception as error:  # whatever the zip layer, numpy's header parser or scipy raises
        raise InputError(f"{request.path} is not a readable array: {error}") from None
    if len(arrays) != 1:
        raise InputError(
            f"{request.path} holds the arrays {', '.join(arrays) or 'offset'}; it may hold only "
            'the matrix Q, and a number called "offset"'
        )
    if offset.size != 1:
        raise InputError(f"{request.path}: the offset must be one number")
    return next(iter(arrays.values())), exact_number(offset.item(), "the offset")


def array_bytes(size: int, rows: Indices, columns: Indices, values: Any, is_sparse: bool) -> bytes:
    from scipy.sparse import coo_array, save_npz

    matrix = coo_array((values, (rows, columns)), shape=(size, size))
    stream = io.BytesIO()
    save_npz(stream, matrix) if is_sparse else np.save(stream, matrix.toarray())
    return stream.getvalue()


def _array(content: bytes) -> Any:
    """numpy would allocate whatever the header claims."""
    stream, parts = io.BytesIO(content), np.lib.format
    is_first_version = parts.read_magic(stream) == (1, 0)
    shape, _, kind = (
        parts.read_array_header_1_0 if is_first_version else parts.read_array_header_2_0
    )(stream)
    if not kind.itemsize > 0 or math.prod(shape) * kind.itemsize > len(content):
        raise ValueError("it is shorter than its header says")
    if content.startswith(_MAGIC, stream.tell() + math.prod(shape) * kind.itemsize):
        raise ValueError("it holds several arrays, one behind the other")
    return np.load(io.BytesIO(content), allow_pickle=False)


def _sparse(arrays: dict[str, Any], content: bytes) -> Any:
    from scipy.sparse import load_npz

    if arrays["shape"].max() > LARGEST_COUNT:
        raise ValueError(f"it has over {LARGEST_COUNT:,} rows")
    matrix = load_npz(io.BytesIO(content))
    if hasattr(matrix, "check_format"):
        matrix.check_format()
    return matrix.tocoo()
