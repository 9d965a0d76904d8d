"""Reading the coefficients that users hand over: arrays, sparse matrices, dicts and graphs."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers


@dataclass(frozen=True)
class Terms:
    """Entry k has the value unit * whole[k] at (labels[rows[k]], labels[columns[k]])."""

    labels: Sequence[Hashable]
    rows: Indices
    columns: Indices
    whole: Integers
    unit: Fraction


def read_terms(source: Any, name: str) -> Terms:
    """The entries of `source`, which error messages call `name`."""
    if isinstance(source, Terms):
        return source
    if isinstance(source, Mapping):
        return _from_dict(source, name)
    if hasattr(source, "is_multigraph"):
        return _from_entries(source.nodes, source.edges(data="weight", default=1), name)
    if hasattr(source, "tocoo"):
        _check_square(source.shape, name)
        sparse = source.tocoo()
        return _from_positions(source.shape[0], sparse.row, sparse.col, sparse.data, name)
    return _from_dense(source, name)


def _from_dict(source: Mapping[Any, Any], name: str) -> Terms:
    for key in source:
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError(f"each key of {name} must be a pair (u, v), but one is {key!r}")
    return _from_entries((), ((u, v, value) for (u, v), value in source.items()), name)


def _from_entries(
    labels: Iterable[Hashable], entries: Iterable[tuple[Hashable, Hashable, Any]], name: str
) -> Terms:
    position = {label: index for index, label in enumerate(labels)}
    rows, columns, values = [], [], []
    for u, v, value in entries:
        rows.append(position.setdefault(u, len(position)))
        columns.append(position.setdefault(v, len(position)))
        values.append(value)
    known = tuple(position)
    whole, unit = exact_integers(
        values, lambda k: f"{name}[{known[rows[k]]!r}, {known[columns[k]]!r}]"
    )
    return Terms(known, np.array(rows, np.int64), np.array(columns, np.int64), whole, unit)


def _from_dense(source: Any, name: str) -> Terms:
    try:
        matrix = np.asarray(source, dtype=object if isinstance(source, list | tuple) else None)
    except ValueError:
        raise InputError(f"{name} must be a square matrix, but its rows differ in shape") from None
    if matrix.ndim == 0:
        raise InputError(
            f"{name} must be a matrix, a dict of pairs or a graph, not {type(source).__name__}"
        )
    if matrix.shape == (0,):
        matrix = matrix.reshape(0, 0)
    _check_square(matrix.shape, name)
    rows, columns = np.nonzero(matrix != 0)
    values = matrix[rows, columns]
    entries = values.tolist() if values.dtype == object else values
    return _from_positions(len(matrix), rows, columns, entries, name)


def _from_positions(size: int, rows: Indices, columns: Indices, values: Any, name: str) -> Terms:
    whole, unit = exact_integers(values, lambda k: f"{name}[{rows[k]}, {columns[k]}]")
    return Terms(range(size), rows.astype(np.int64), columns.astype(np.int64), whole, unit)


def _check_square(shape: tuple[int, ...], name: str) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"{name} must be a square matrix, but its shape is {shape}")
