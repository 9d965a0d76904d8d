"""The assignments over all m n cells, without listing those."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.structures.assignment.structure import Assignment, Cell, spare_columns


class _Cells(Sequence[Cell]):
    def __init__(self, rows: Sequence[Hashable], width: int) -> None:
        self._rows, self._width = rows, width

    def __len__(self) -> int:
        return len(self._rows) * self._width

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        row, column = divmod(range(len(self))[index], self._width)
        return self._rows[row], column


class CompleteAssignment(Assignment):
    """Cell i n + j is (the label of row i, j). The width n is by default the number of rows."""

    def __init__(self, rows: Sequence[Hashable], width: int | None = None) -> None:
        self._row_of = {label: i for i, label in enumerate(rows)}
        self.order = self.cardinality = len(rows)
        self.width = self.order + (0 if width is None else spare_columns(self.order, width))
        self.labels = _Cells(rows, self.width)
        self.has_numbered_rows = list(rows) == list(range(len(rows)))

    @cached_property
    def row(self) -> Indices:  # type: ignore[override]
        return np.repeat(np.arange(self.order), self.width)

    @cached_property
    def column(self) -> Indices:  # type: ignore[override]
        return np.tile(np.arange(self.width), self.order)

    def position(self, label: Any) -> int:
        try:
            row, column = label
            return self._row_of[row] * self.width + range(self.width).index(column)
        except (KeyError, TypeError, ValueError):
            raise InputError(self._missing(label)) from None

    def fault(self, x: Bits) -> str | None:
        grid = x.reshape(self.order, self.width)
        if (grid.sum(axis=0) <= 1).all() and (grid.sum(axis=1) == 1).all():
            return None
        columns = "and column" if self.is_square else "and at most one in each column"
        return f"an assignment has exactly one cell in each row {columns}"

    def point(self, columns: Indices) -> Bits:
        x = np.zeros(self.size, np.int8)
        x[np.arange(self.order) * self.width + columns] = 1
        return x

    def columns(self, x: Bits) -> Indices:
        return np.flatnonzero(x) % self.width
