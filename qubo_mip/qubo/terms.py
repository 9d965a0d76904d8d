"""Reading the coefficients that users hand over: arrays, sparse matrices, dicts and graphs."""

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.labels import check_distinct, unmatched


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
    if is_dimod_model(source):
        if source.vartype.name != "BINARY":
            raise InputError(f"{name} is a dimod model of spins; give it to solve or Qubo whole")
        linear = ((v, v, bias) for v, bias in source.iter_linear())
        return terms_of_entries((), itertools.chain(linear, source.iter_quadratic()), name)
    if is_frame(source):
        return _from_frame(source, name)
    if hasattr(source, "is_multigraph"):
        return terms_of_entries(source.nodes, source.edges(data="weight", default=1), name)
    if hasattr(source, "tocoo"):
        _check_square(source.shape, name)
        sparse = source.tocoo()
        return _from_positions(source.shape[0], sparse.row, sparse.col, sparse.data, name)
    return _from_dense(source, name)


def read_products(
    source: Mapping[Any, Any], name: str
) -> tuple[Sequence[Hashable], list[tuple[Sequence[int], int]], Fraction]:
    """From {tuple of labels: coefficient}: the labels, the terms by literals, and their unit."""
    position: dict[Hashable, int] = {}
    keys = list(source)
    for key in keys:
        if not isinstance(key, tuple):
            raise InputError(f"each key of {name} must be a tuple of labels, but one is {key!r}")
    literals = [[2 * position.setdefault(label, len(position)) for label in key] for key in keys]
    whole, unit = exact_integers(list(source.values()), lambda k: f"{name}[{keys[k]!r}]")
    return tuple(position), list(zip(literals, whole.tolist(), strict=True)), unit


def is_dimod_model(source: Any) -> bool:
    """Of dimod's models, only one with a single type of variable is taken."""
    is_quadratic = hasattr(source, "iter_quadratic") and hasattr(source, "change_vartype")
    if is_quadratic and not isinstance(source.vartype, Enum):
        raise InputError(
            f"dimod's {type(source).__name__} may have variables of any type; "
            "give it to solve as it is"
        )
    return is_quadratic


def is_frame(source: Any) -> bool:
    return hasattr(type(source), "iloc") and hasattr(type(source), "columns")


def is_edge_frame(source: Any) -> bool:
    return is_frame(source) and {"source", "target"} <= set(source.columns)


def _from_frame(frame: Any, name: str) -> Terms:
    """The columns source, target and perhaps weight; or else a matrix, matched up by label."""
    if is_edge_frame(frame):
        named = [c for c in frame.columns if str(c).strip().lower() in ("weight", "weights")]
        column = "weight" if "weight" in named else next(iter(named), None)
        weights = [1] * len(frame) if column is None else frame[column].tolist()
        entries = zip(frame["source"].tolist(), frame["target"].tolist(), weights, strict=True)
        return terms_of_entries((), entries, name)
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    _check_square(frame.shape, name)
    check_distinct(columns, f"the columns of {name}")
    if set(rows) == set(columns):
        return replace(_from_dense(frame[rows].to_numpy(), name), labels=tuple(rows))
    if list(map(str, rows)) != list(map(str, columns)) and rows != list(range(len(rows))):
        raise InputError(
            f"the rows and the columns of {name} have different labels: {unmatched(rows, columns)}"
        )
    return replace(_from_dense(frame.to_numpy(), name), labels=tuple(columns))


def _from_dict(source: Mapping[Any, Any], name: str) -> Terms:
    for key in source:
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError(f"each key of {name} must be a pair (u, v), but one is {key!r}")
    return terms_of_entries((), ((u, v, value) for (u, v), value in source.items()), name)


def terms_of_entries(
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
