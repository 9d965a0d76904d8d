"""A binary program as the arrays that a walk reads and changes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.core.arrays import Bits, Floats, Indices, Unsigned, group_by
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.mip.program import Rows

Records = NDArray[np.void]
Record = Any
"""One of the `Records`. Kernels reach its fields as attributes."""

ROW = np.dtype(
    [
        ("lower", np.float64),
        ("upper", np.float64),
        ("activity", np.float64),
        ("weight_below", np.float64),  # what the walk pays for a unit of violation
        ("weight_above", np.float64),
        ("first_weight", np.float64),
        ("touched_by", np.int64),  # the last chain that flipped one of its variables
        ("start", np.int32),  # members[start:split] would raise a linear row by their flip,
        ("split", np.int32),  # and members[split:end] would lower it
        ("end", np.int32),
        ("place", np.int32),  # in the list of violated hard rows, or -1
        ("is_hard", np.bool_),
        ("is_linear", np.bool_),
    ],
    align=True,
)
ENTRY = np.dtype(
    [
        ("slope", np.float64),  # what the variable adds to the row by being 1
        ("row", np.uint32),
        ("variable", np.uint32),
        ("place", np.int32),  # among the members
    ],
    align=True,
)
"""A variable in a row, be it alone or in products."""

_LEAST_TABLE_DEGREE = 12
_SMALL_TABLE = 1_000_000
_MOST_CELLS_PER_PAIR = 40
_DRIFT = 1e-13


class Lists(NamedTuple):
    """List k has the items and values at start[k] : start[k + 1]."""

    start: Unsigned
    item: Unsigned
    value: Floats


class Terrain(NamedTuple):
    """The program as seen from one point."""

    field: Floats
    """What each variable adds to the objective by being 1."""
    table: Floats
    """The pairs of a dense objective. If it is empty, they are the `neighbours`."""
    neighbours: Lists
    rows: Records
    entries: Records
    """Those of variable i are at start[i] : start[i + 1]."""
    start: Unsigned
    members: Unsigned
    """The numbers of the entries, row by row."""
    products: Lists
    """For each variable and each of its products in a row: the partner's entry."""

    def copy(self) -> "Terrain":
        changing = ("field", "rows", "entries", "members")
        return self._replace(**{name: getattr(self, name).copy() for name in changing})

    @property
    def bytes(self) -> int:
        arrays = self.table, self.rows, self.entries, *self.neighbours, *self.products
        return sum(array.nbytes for array in arrays)

    def flip_scale(self, x: Bits) -> float:
        """About how much a flip changes the objective near x, if this is the terrain at zero."""
        start, neighbour, value = self.neighbours
        field = self.field + np.bincount(neighbour, value * np.repeat(x, np.diff(start)), len(x))
        if len(self.table):
            field += self.table[x == 1].sum(axis=0)
        return float(max(np.abs(field).sum() / max(len(x), 1), 1))

    def weigh_hard_rows(self, cost: float) -> None:
        """So that the steepest flip against each costs about this much."""
        rows, entries, products = self.rows, self.entries, self.products
        by_products = np.bincount(products.item, np.abs(products.value), len(entries))
        steepest = np.zeros(len(rows))
        np.maximum.at(steepest, entries["row"], np.abs(entries["slope"]) + by_products / 2)
        weighed = rows["is_hard"] & (steepest > 0)
        for name in ("weight_below", "weight_above", "first_weight"):
            rows[name][weighed] = cost / steepest[weighed]


def terrain_at_zero(program: BinaryProgram, prices: Floats) -> Terrain:
    """Soft rows weigh their price, and hard ones 1."""
    entries, products = _entries(program)
    start, _ = group_by(entries["variable"].astype(np.int64), program.size)
    halves = 2 * entries["row"].astype(np.int64) + (entries["slope"] < 0)
    half_start, members = group_by(halves, 2 * len(prices))
    entries["place"][members] = np.arange(len(members))
    rows = np.zeros(len(prices), ROW)
    rows["start"], rows["split"], rows["end"] = (
        half_start[:-1:2],
        half_start[1::2],
        half_start[2::2],
    )
    rows["lower"], rows["upper"] = _widened(program.rows)
    rows["is_hard"], rows["is_linear"], rows["place"] = np.isinf(prices), ~program.is_quadratic, -1
    weight = np.where(rows["is_hard"], 1.0, prices)
    rows["weight_below"] = rows["weight_above"] = rows["first_weight"] = weight
    objective = _objective(program.objective.normalised)
    return Terrain(
        *objective, rows, entries, start.astype(np.uint32), members.astype(np.uint32), products
    )


def _objective(polynomial: Polynomial) -> tuple[Floats, Floats, Lists]:
    size, first, second = polynomial.size, polynomial.first, polynomial.second
    linear, quadratic = polynomial.floats()
    fits = size**2 <= max(_SMALL_TABLE, _MOST_CELLS_PER_PAIR * len(first))
    if fits and 2 * len(first) > _LEAST_TABLE_DEGREE * size:
        table = np.zeros((size, size))
        table[first, second] = table[second, first] = quadratic
        return linear, table, _lists(size, first[:0], second[:0], quadratic[:0])
    ends, others = np.append(first, second), np.append(second, first)
    return linear, np.zeros((0, 0)), _lists(size, ends, others, np.tile(quadratic, 2))


def _entries(program: BinaryProgram) -> tuple[Records, Lists]:
    size, rows, count = program.size, program.rows, max(len(program.rows), 1)
    row, column = rows.by_entry(np.arange(len(rows))), rows.matrix.indices.astype(np.int64)
    alone, value = column < size, rows.matrix.data
    # Each product comes twice, once from each of its variables.
    pairs = program.pairs[column[~alone] - size].astype(np.int64)
    own, partner = pairs.T.ravel(), pairs.T[::-1].ravel()
    keys = np.append(column[alone], partner) * count + np.append(row[alone], [row[~alone]] * 2)
    keys, entry = np.unique(keys, return_inverse=True)
    linear_entry, partner_entry = np.split(entry, [alone.sum()])
    entries = np.zeros(len(keys), ENTRY)
    entries["variable"], entries["row"] = np.divmod(keys, count)
    entries["slope"] = np.bincount(linear_entry, value[alone], len(keys))
    return entries, _lists(size, own, partner_entry, np.tile(value[~alone], 2))


def _widened(rows: Rows) -> tuple[Floats, Floats]:
    """The limits, with room for the drift of an activity that is kept up by real steps."""
    values = rows.matrix.data
    is_real = rows.by_row(np.add, values % 1) > 0
    room = _DRIFT * is_real * rows.by_row(np.add, np.abs(values))
    return rows.lower - room, rows.upper + room


def _lists(count: int, owner: Indices, item: Indices, value: Floats) -> Lists:
    lists = csr_array((value, (owner, item)), shape=(count, item.max(initial=0) + 1), dtype=float)
    return Lists(lists.indptr.astype(np.uint32), lists.indices.astype(np.uint32), lists.data)
