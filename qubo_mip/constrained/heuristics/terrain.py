"""A binary program in the floating-point form that the local search works on."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.core.arrays import Floats, Indices, Mask, Unsigned, group_by
from qubo_mip.core.polynomial import Polynomial

_LEAST_DENSE_DEGREE = 12
_SMALL_TABLE = 1_000_000
_MOST_CELLS_PER_PAIR = 40


class Lists(NamedTuple):
    """List k has the items and values at start[k] : start[k + 1]."""

    start: Unsigned
    item: Unsigned
    value: Floats


class Objective(NamedTuple):
    """The pairs lie in the symmetric table, or in the lists if the table is empty."""

    linear: Floats
    table: Floats
    neighbours: Lists


class Incidence(NamedTuple):
    """The rows. An *entry* is a variable in a row, be it alone or in products."""

    columns: Lists
    """For each variable its entries: the row, and the linear coefficient."""
    row_start: Unsigned
    row_variable: Unsigned
    row_entry: Unsigned
    products: Lists
    """For each variable and each of its products: the partner's entry, and the coefficient."""
    lower: Floats
    upper: Floats
    is_hard: Mask


def objective_of(polynomial: Polynomial) -> Objective:
    size, first, second = polynomial.size, polynomial.first, polynomial.second
    linear, quadratic = polynomial.floats()
    fits = size**2 <= max(_SMALL_TABLE, _MOST_CELLS_PER_PAIR * len(first))
    if fits and 2 * len(first) > _LEAST_DENSE_DEGREE * size:
        table = np.zeros((size, size))
        table[first, second] = table[second, first] = quadratic
        return Objective(linear, table, _lists(size, first[:0], second[:0], quadratic[:0]))
    ends, others = np.append(first, second), np.append(second, first)
    return Objective(linear, np.zeros((0, 0)), _lists(size, ends, others, np.tile(quadratic, 2)))


def incidence_of(program: BinaryProgram, is_hard: Mask) -> Incidence:
    size, rows = program.size, program.rows
    count = max(len(rows), 1)
    row, column = rows.by_entry(np.arange(len(rows))), rows.matrix.indices.astype(np.int64)
    alone, value = column < size, rows.matrix.data
    pairs = program.pairs[column[~alone] - size].astype(np.int64)
    # Each product comes twice, once from each of its variables.
    own, partner = pairs.T.ravel(), pairs.T[::-1].ravel()
    keys = np.append(column[alone], partner) * count + np.append(row[alone], [row[~alone]] * 2)
    keys, entry = np.unique(keys, return_inverse=True)
    variable, entry_row = np.divmod(keys, count)
    linear_entry, partner_entry = np.split(entry, [alone.sum()])
    coefficient = np.bincount(linear_entry, value[alone], len(keys))
    row_start, row_entry = group_by(entry_row, len(rows))
    return Incidence(
        _lists(size, variable, entry_row, coefficient),
        row_start.astype(np.uint32),
        variable[row_entry].astype(np.uint32),
        row_entry.astype(np.uint32),
        _lists(size, own, partner_entry, np.tile(value[~alone], 2)),
        rows.lower.astype(np.float64),
        rows.upper.astype(np.float64),
        is_hard,
    )


def _lists(count: int, owner: Indices, item: Indices, value: Floats) -> Lists:
    lists = csr_array((value, (owner, item)), shape=(count, item.max(initial=0) + 1), dtype=float)
    return Lists(lists.indptr.astype(np.uint32), lists.indices.astype(np.uint32), lists.data)
