"""The 0-1 points that satisfy linear rows."""

import copy
import math
import numbers
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from qubo_mip.core.arrays import Bits, Indices, RowTuple
from qubo_mip.core.errors import InputError
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.inequality import Row, at_most

if TYPE_CHECKING:
    from qubo_mip.mip.formulated import Formulated
    from qubo_mip.mip.program import Rows


class LinearSystem(Structure):
    name, element = "linear system", "variable"

    def __init__(self, labels: Sequence[Hashable], rows: Sequence[Row]) -> None:
        self.labels, self.rows = labels, rows

    def fault(self, x: Bits) -> str | None:
        for row in self.rows:
            if row.whole @ x[row.columns] > row.whole_limit:
                return f"it violates {row.name}"
        return None

    def identity(self) -> tuple[Any, ...]:
        rows = [(row.columns, row.whole, row.whole_limit) for row in self.rows]
        return "linear system", self.size, rows

    def shape(self) -> Any:
        from qubo_mip.structures.linear.kernels import LinearShape

        nothing = [np.empty(0, np.int64)]
        return LinearShape(
            np.cumsum([0] + [len(row.columns) for row in self.rows], dtype=np.int64),
            np.concatenate([row.columns for row in self.rows] + nothing),
            np.concatenate([row.whole for row in self.rows] + nothing),
            np.array([row.whole_limit for row in self.rows], np.int64),
            np.zeros(1),
        )

    def add_rows(self, model: Any, formulation: str | None, separated: bool) -> "Formulated":
        from qubo_mip.structures.linear.rows import add_linear_rows

        return add_linear_rows(self.rows, model, separated)

    def valid_rows(self) -> Iterator[RowTuple]:
        for row in map(Row.coarse, self.rows):
            yield row.columns.tolist(), row.values.tolist(), -math.inf, row.limit

    def side_rows(self) -> "Rows | None":
        return self.scaled_rows()[1:] if len(self.rows) > 1 else None

    def without_side_rows(self) -> "LinearSystem":
        return LinearSystem(self.labels, self.rows[:1])

    def scaled_rows(self) -> "Rows":
        """The rows in floats, each scaled so that its entries are below 2 in size."""
        from qubo_mip.mip.program import Rows

        start, columns, whole, limit, _ = self.shape()
        # A power of two keeps the rows exact.
        largest = [int(np.abs(row.whole).max(initial=1)) for row in self.rows]
        scale = np.array([2.0 ** (1 - size.bit_length()) for size in largest])
        values = whole * np.repeat(scale, np.diff(start))
        return Rows.at_most(start, columns, values, limit * scale, self.size)

    def covering_row(self) -> Row | None:
        """The only row, if it asks for a positive total of weights that are not negative."""
        covers = len(self.rows) == 1 and self.rows[0].whole_limit < 0
        return self.rows[0] if covers and (self.rows[0].whole <= 0).all() else None

    def without_the_empty_set(self) -> "LinearSystem":
        if self.fault(np.zeros(self.size, np.int8)) is not None:
            return self
        some = at_most("the rule to choose something", np.arange(self.size), [1] * self.size, 1, -1)
        extended = copy.copy(self)
        extended.rows = [*self.rows, some]
        return extended

    def fewest_elements(self) -> int:
        needed = [
            np.searchsorted(-np.cumsum(np.sort(row.whole[row.whole < 0])), -row.whole_limit) + 1
            for row in self.rows
            if row.whole_limit < 0
        ]
        return int(max(needed, default=0))


class Knapsack(LinearSystem):
    name, element = "knapsack", "item"

    def __init__(
        self, labels: Sequence[Hashable], weights: Any, capacity: Any, at_least: bool
    ) -> None:
        alike = isinstance(weights, numbers.Real)
        values = [weights] * len(labels) if alike else in_order_of(labels, weights, "weights")
        columns = np.arange(len(labels))
        row = at_most("the knapsack", columns, values, capacity, -1 if at_least else 1)
        super().__init__(labels, [row])
        self.at_least = at_least


def packing_weights(structure: Structure) -> Indices | None:
    """The weights, if its only row is an upper limit under which every element weighs something."""
    if not isinstance(structure, LinearSystem) or len(structure.rows) != 1:
        return None
    shape = structure.shape()
    is_packing = np.array_equal(shape.column, np.arange(structure.size)) and (shape.value > 0).all()
    return shape.value if is_packing else None


def system_of_matrix(labels: Sequence[Hashable], A: Any, lower: Any, upper: Any) -> LinearSystem:
    """lower <= A x <= upper. Each limit is one number, or one a row; None or infinite is none."""
    entries = _rows_of(A, len(labels))
    rows = []
    for sign, limits, name in ((1, upper, "upper"), (-1, lower, "lower")):
        each = [limits] * len(entries) if np.ndim(limits) == 0 else list(limits)
        if len(each) != len(entries):
            raise InputError(f"{name} has {len(each)} entries, but A has {len(entries)} rows")
        for r, ((columns, values), limit) in enumerate(zip(entries, each, strict=True)):
            if limit is not None and limit != sign * math.inf:
                rows.append(at_most(f"row {r} of A", columns, values, limit, sign))
    return LinearSystem(labels, rows)


def _rows_of(A: Any, size: int) -> list[tuple[Indices, Any]]:
    matrix = A.tocsr(copy=True) if hasattr(A, "tocsr") else np.asarray(A, dtype=object)
    if matrix.shape != (0,) and matrix.shape[1:] != (size,):
        raise InputError(f"A must be a matrix with {size} columns, but its shape is {matrix.shape}")
    if isinstance(matrix, np.ndarray):
        return [(np.flatnonzero(row != 0), row[row != 0].tolist()) for row in matrix]
    matrix.sum_duplicates()
    spans = map(slice, matrix.indptr[:-1], matrix.indptr[1:])
    return [(matrix.indices[span].astype(np.int64), matrix.data[span]) for span in spans]


def labels_of(values: Any, name: str) -> Sequence[Hashable]:
    """The keys of a dict, or the positions of a sequence."""
    if isinstance(values, Mapping):
        return tuple(values)
    if not isinstance(values, Collection) or isinstance(values, str):
        raise InputError(f"{name} must be a sequence of numbers, or a dict from labels to numbers")
    return range(len(values))


def in_order_of(labels: Sequence[Hashable], values: Any, name: str) -> list[Any]:
    own = labels_of(values, name)
    if not isinstance(values, Mapping):
        if len(own) != len(labels):
            raise InputError(f"{name} has {len(own)} entries, but there are {len(labels)} items")
        return list(values)
    for label in labels:
        if label not in values:
            raise InputError(f"{name} has no entry for {label!r}")
    for label in values.keys() - set(labels) if len(own) != len(labels) else ():
        raise InputError(f"{name} has an entry for {label!r}, which is not an item")
    return [values[label] for label in labels]
