"""numpy's .npy and .npz files, the latter also as scipy saves a sparse matrix."""

import io
import math
import zipfile
from fractions import Fraction
from typing import IO, Any

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.formats.archive import archive_members
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import LARGEST_COUNT
from qubo_mip.formats.text.source import BLOCK, library_faults

_MAGIC = b"\x93NUMPY"
_SPARSE_PARTS = {
    *("format", "shape", "data", "_is_array"),
    *("indices", "indptr", "row", "col", "coords", "offsets"),
}


def is_array_file(request: Request) -> bool:
    return request.source.start.startswith(_MAGIC) or (
        request.is_archive and any(name.endswith(".npy") for name in archive_members(request))
    )


def read_array(request: Request) -> tuple[Any, Fraction]:
    """The matrix and the offset."""
    content = request.content
    with library_faults(request.path, "a readable array"):
        if content.startswith(_MAGIC):
            return _array(io.BytesIO(content), len(content)), Fraction(0)
        archive = zipfile.ZipFile(io.BytesIO(content))
        arrays = {
            member.filename.removesuffix(".npy"): _array(archive.open(member), member.file_size)
            for member in archive.infolist()
        }
        if "format" in arrays and "shape" in arrays:
            matrix = _sparse(arrays, content)
            arrays = {name: arrays[name] for name in arrays if name not in _SPARSE_PARTS}
            arrays["a sparse matrix"] = matrix
    return matrix_and_offset(arrays, request)


def matrix_and_offset(arrays: dict[str, Any], request: Request) -> tuple[Any, Fraction]:
    """Any other array could be part of the problem, so it is refused."""
    offset = arrays.pop("offset", np.zeros(1))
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


def _array(stream: IO[bytes], size: int) -> Any:
    """numpy would allocate whatever the header claims."""
    parts = np.lib.format
    is_first_version = parts.read_magic(stream) == (1, 0)
    shape, _, kind = (
        parts.read_array_header_1_0 if is_first_version else parts.read_array_header_2_0
    )(stream)
    if not kind.itemsize > 0 or math.prod(shape) * kind.itemsize > size:
        raise ValueError("it is shorter than its header says")
    stream.seek(0)
    array = parts.read_array(stream, allow_pickle=False)
    if stream.read(len(_MAGIC)) == _MAGIC:
        raise ValueError("it holds several arrays, one behind the other")
    while stream.read(BLOCK):  # an archive checks its sum at the end
        pass
    return array


def _sparse(arrays: dict[str, Any], content: bytes) -> Any:
    from scipy.sparse import load_npz

    if arrays["shape"].max() > LARGEST_COUNT:
        raise ValueError(f"it has over {LARGEST_COUNT:,} rows")
    matrix = load_npz(io.BytesIO(content))
    if hasattr(matrix, "check_format"):
        matrix.check_format()
    return matrix.tocoo()
