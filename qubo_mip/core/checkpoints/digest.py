"""A name for some data that is the same on every machine."""

import dataclasses
import hashlib
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np


def digest(*parts: object) -> str:
    """Of numbers, text, arrays, tuples and data classes, and of what has an `identity()`."""
    hashed = hashlib.sha256()
    for piece in _pieces(parts):
        hashed.update(piece)
    return hashed.hexdigest()[:32]


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | float):
        yield f"{value!a},".encode()
    elif isinstance(value, int | Fraction):
        yield f"{value.numerator:x}/{value.denominator:x},".encode()
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.shape}".encode()
        yield value.astype("<f8" if value.dtype.kind == "f" else "<i8").tobytes()
    else:
        yield b"("
        for part in _parts(value):
            yield from _pieces(part)
        yield b")"


def _parts(value: Any) -> Any:
    if isinstance(value, tuple | list | np.ndarray):
        return value
    if hasattr(value, "identity"):
        return value.identity()
    if hasattr(value, "tocoo"):
        entries = value.tocsr().sorted_indices().tocoo()  # scipy may sort them at any time
        return entries.shape, entries.row, entries.col, entries.data
    return [getattr(value, field.name) for field in dataclasses.fields(value)]
