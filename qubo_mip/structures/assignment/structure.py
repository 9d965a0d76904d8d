"""The ways to give each row its own column, over a complete or an incomplete set of cells."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from qubo_mip.core.arrays import Bits, Indices, RowTuple, group_by
from qubo_mip.core.errors import InputError
from qubo_mip.structures.base import Structure

if TYPE_CHECKING:
    from qubo_mip.mip.formulated import Formulated

Cell = tuple[Hashable, Hashable]


class Assignment(Structure):
    name, element = "assignment", "cell"

    def __init__(self, cells: Sequence[Cell], least_order: int = 0) -> None:
        """The cells of a row must stand together. A row or column may have none."""
        rows: dict[Hashable, int] = {}
        columns: dict[Hashable, int] = {}
        self.row = np.array([rows.setdefault(row, len(rows)) for row, _ in cells], np.int64)
        self.column = np.array([columns.setdefault(c, len(columns)) for _, c in cells], np.int64)
        self.labels: Sequence[Cell] = tuple(cells)
        self.order = self.cardinality = max(len(rows), len(columns), least_order)

    def fault(self, x: Bits) -> str | None:
        for name, line in (("row", self.row), ("column", self.column)):
            if (np.bincount(line[x == 1], minlength=self.order) != 1).any():
                return f"an assignment has exactly one cell in each {name}"
        return None

    def shape(self) -> Any:
        from qubo_mip.structures.assignment.kernels import assignment_shape

        return assignment_shape(self.order, self.row, self.column)

    def add_rows(self, model: Any, formulation: str | None, separated: bool) -> "Formulated":
        """sum_j x_ij = 1,  sum_i x_ij = 1."""
        from qubo_mip.mip.formulated import Formulated
        from qubo_mip.mip.modelling import for_each, total

        x = list(model.x.values())

        def cells_by(line: Indices) -> list[Indices]:
            start, order = group_by(line, self.order)
            return np.split(order, start[1:-1])

        in_row, in_column = cells_by(self.row), cells_by(self.column)

        @for_each(model, range(self.order))
        def row(i: int) -> Any:
            return total(x[cell] for cell in in_row[i]) == 1

        @for_each(model, range(self.order))
        def column(j: int) -> Any:
            return total(x[cell] for cell in in_column[j]) == 1

        return Formulated(model, lambda _: np.empty(0))

    def valid_rows(self) -> Iterator[RowTuple]:
        for line in (self.row, self.column):
            for k in range(self.order):
                cells = np.flatnonzero(line == k).tolist()
                yield cells, [1.0] * len(cells), 1.0, 1.0

    def exclusive_groups(self) -> Indices:
        return np.stack([self.row, self.column])


def assignment_of_costs(costs: Any, missing: float) -> tuple[Assignment, list[Any]]:
    """The assignments and the cells' costs. A cell that is absent or `missing` cannot be used."""
    if isinstance(costs, Mapping):
        for cell in costs:
            if not isinstance(cell, tuple) or len(cell) != 2:
                raise InputError(f"each key of costs must be a pair (row, column), not {cell!r}")
        rank = {row: k for k, row in enumerate(dict.fromkeys(row for row, _ in costs))}
        entries = sorted(costs.items(), key=lambda entry: rank[entry[0][0]])
        order = square_order(list(costs))
    elif hasattr(costs, "tocoo"):
        order, stored = _order(costs.shape), costs.tocsr().tocoo()
        cells = zip(stored.row.tolist(), stored.col.tolist(), strict=True)
        entries = list(zip(cells, stored.data.tolist(), strict=True))
    else:
        try:
            matrix = np.asarray(costs, dtype=object)
        except ValueError:
            raise InputError("costs must be a square matrix, but its rows differ") from None
        order = _order((0, 0) if matrix.shape == (0,) else matrix.shape)
        entries = list(np.ndenumerate(matrix))
    usable = [(cell, cost) for cell, cost in entries if not _equals(cost, missing)]
    return Assignment([cell for cell, _ in usable], order), [cost for _, cost in usable]


def square_order(cells: Sequence[Cell]) -> int:
    """The number of rows that the cells name, which must be that of the columns."""
    rows, columns = len({row for row, _ in cells}), len({column for _, column in cells})
    if rows != columns:
        raise InputError(
            f"costs must be a square matrix, but its shape is {(rows, columns)}; a row or column "
            "that has no cell must be named too, by a cell of infinite cost"
        )
    return rows


def _order(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"costs must be a square matrix, but its shape is {shape}")
    return shape[0]


def _equals(cost: Any, infinity: float) -> bool:
    return isinstance(cost, float | np.floating) and math.isinf(cost) and cost == infinity
