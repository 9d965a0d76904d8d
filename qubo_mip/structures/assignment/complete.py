"""The assignments over all n^2 cells, without listing those."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.structures.assignment.structure import Assignment, Cell


class _Cells(Sequence[Cell]):
    def __init__(self, rows: Sequence[Hashable]) -> None:
        self._rows = rows

    def __len__(self) -> int:
        return len(self._rows) ** 2

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        row, column = divmod(range(len(self))[index], len(self._rows))
        return self._rows[row], column


class CompleteAssignment(Assignment):
    """Cell i n + j is (the label of row i, j)."""

    def __init__(self, rows: Sequence[Hashable]) -> None:
        self.labels = _Cells(rows)
        self._row_of = {label: i for i, label in enumerate(rows)}
        self.order = self.cardinality = len(rows)

    @cached_property
    def row(self) -> Indices:  # type: ignore[override]
        return np.repeat(np.arange(self.order), self.order)

    @cached_property
    def column(self) -> Indices:  # type: ignore[override]
        return np.tile(np.arange(self.order), self.order)

    def position(self, label: Any) -> int:
        try:
            row, column = label
            return self._row_of[row] * self.order + range(self.order).index(column)
        except (KeyError, TypeError, ValueError):
            raise InputError(self._missing(label)) from None

    def fault(self, x: Bits) -> str | None:
        square = x.reshape(self.order, self.order)
        complete = (square.sum(axis=0) == 1).all() and (square.sum(axis=1) == 1).all()
        return None if complete else "an assignment has exactly one cell in each row and column"

    def point(self, columns: Indices) -> Bits:
        x = np.zeros(self.size, np.int8)
        x[np.arange(self.order) * self.order + columns] = 1
        return x

    def columns(self, x: Bits) -> Indices:
        return np.flatnonzero(x) % self.order
