"""The ways to give each row its own column, over a complete or an incomplete set of cells."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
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

    def __init__(self, cells: Sequence[Cell], least_order: int = 0, spare: int = 0) -> None:
        """The cells of a row must stand together. A row or column may have none.

        There are `spare` more columns than rows, and so many stay empty.
        """
        rows: dict[Hashable, int] = {}
        columns: dict[Hashable, int] = {}
        self.row = np.array([rows.setdefault(row, len(rows)) for row, _ in cells], np.int64)
        self.column = np.array([columns.setdefault(c, len(columns)) for _, c in cells], np.int64)
        self.labels: Sequence[Cell] = tuple(cells)
        self.order = self.cardinality = max(len(rows), len(columns) - spare, least_order)
        self.width = self.order + spare

    @property
    def is_square(self) -> bool:
        return self.order == self.width

    def fault(self, x: Bits) -> str | None:
        if (np.bincount(self.row[x == 1], minlength=self.order) != 1).any():
            return "an assignment has exactly one cell in each row"
        if (np.bincount(self.column[x == 1]) > 1).any():
            how_many = "exactly" if self.is_square else "at most"
            return f"an assignment has {how_many} one cell in each column"
        return None

    def identity(self) -> tuple[Any, ...]:
        return "assignment", self.order, self.width, self.row, self.column

    def shape(self) -> Any:
        from qubo_mip.structures.assignment.kernels import assignment_shape

        return assignment_shape(self.order, self.width, self.row, self.column)

    def add_rows(self, model: Any, formulation: str | None, separated: bool) -> "Formulated":
        """sum_j x_ij = 1,  sum_i x_ij = 1,  or with spare columns  sum_i x_ij <= 1."""
        from qubo_mip.mip.formulated import Formulated
        from qubo_mip.mip.modelling import for_each, total

        x = list(model.x.values())

        in_row, in_column = _cells_by(self.row, self.order), _cells_by(self.column, self.width)

        @for_each(model, range(self.order))
        def row(i: int) -> Any:
            return total(x[cell] for cell in in_row[i]) == 1

        @for_each(model, [j for j in range(self.width) if self.is_square or len(in_column[j])])
        def column(j: int) -> Any:
            taken = total(x[cell] for cell in in_column[j])
            return taken == 1 if self.is_square else taken <= 1

        return Formulated(model, lambda _: np.empty(0))

    def valid_rows(self) -> Iterator[RowTuple]:
        for cells in _cells_by(self.row, self.order):
            yield cells.tolist(), [1.0] * len(cells), 1.0, 1.0
        for cells in _cells_by(self.column, self.width):
            if self.is_square or len(cells):
                yield cells.tolist(), [1.0] * len(cells), 1.0 if self.is_square else -math.inf, 1.0

    def exclusive_groups(self) -> Indices:
        return np.stack([self.row, self.column])


def _cells_by(line: Indices, count: int) -> list[Indices]:
    start, order = group_by(line, count)
    return [order[start[k] : start[k + 1]] for k in range(count)]


def assignment_of_costs(costs: Any, missing: float) -> tuple[Assignment, list[Any]]:
    """The assignments and the cells' costs. A cell that is absent or `missing` cannot be used."""
    if isinstance(costs, Mapping):
        for cell in costs:
            if not isinstance(cell, tuple) or len(cell) != 2:
                raise InputError(f"each key of costs must be a pair (row, column), not {cell!r}")
        rank = {row: k for k, row in enumerate(dict.fromkeys(row for row, _ in costs))}
        entries = sorted(costs.items(), key=lambda entry: rank[entry[0][0]])
        order, width = named_lines(list(costs))
    elif hasattr(costs, "tocoo"):
        (order, width), stored = _lines(costs.shape), costs.tocsr().tocoo()
        cells = zip(stored.row.tolist(), stored.col.tolist(), strict=True)
        entries = list(zip(cells, stored.data.tolist(), strict=True))
    else:
        try:
            matrix = np.asarray(costs, dtype=object)
        except ValueError:
            raise InputError("costs must be a matrix, but its rows differ") from None
        order, width = _lines((0, 0) if matrix.shape == (0,) else matrix.shape)
        entries = list(np.ndenumerate(matrix))
    usable = [(cell, cost) for cell, cost in entries if not _equals(cost, missing)]
    assignment = Assignment([cell for cell, _ in usable], order, spare_columns(order, width))
    return assignment, [cost for _, cost in usable]


def assignment_of_cells(cells: Any, order: int, width: int) -> Assignment:
    """Over some of the cells of an order x width grid, row by row."""
    spare, checked = spare_columns(order, width), set()
    if not isinstance(cells, Iterable):
        raise InputError(f"cells must be a list of pairs (row, column), not {cells!r}")
    for cell in cells:
        try:
            row, column = cell
            checked.add((range(order).index(row), range(width).index(column)))
        except (TypeError, ValueError):
            raise InputError(
                f"each cell must be a pair (row, column) in {order} rows and {width} columns, "
                f"counted from 0, not {cell!r}"
            ) from None
    if not checked:
        raise InputError("cells must name at least one pair (row, column)")
    return Assignment(sorted(checked), order, spare)


def named_lines(cells: Sequence[Cell]) -> tuple[int, int]:
    """How many rows and how many columns the cells name."""
    return len({row for row, _ in cells}), len({column for _, column in cells})


def spare_columns(order: int, width: int) -> int:
    if order > width:
        raise InputError(
            f"each row needs a column of its own, but there are {order} rows and {width} columns; "
            "to assign every column instead, exchange the two"
        )
    return width - order


def _lines(shape: tuple[int, ...]) -> tuple[int, int]:
    if len(shape) != 2:
        raise InputError(f"costs must be a matrix, but its shape is {shape}")
    return shape[0], shape[1]


def _equals(cost: Any, infinity: float) -> bool:
    return isinstance(cost, float | np.floating) and math.isinf(cost) and cost == infinity
