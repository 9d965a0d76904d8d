"""Finding the columns that only stand for a function of two binaries, such as their product.

A column's *own* rows hold nothing but it and its two *parents*. At each of the four values of the
parents they leave it an interval. It is a function of them if each interval is a point, or if the
objective and all its other rows are content with the same end. That covers the usual three rows,
the one-sided forms, and the columns for "or" and "xor".
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Floats, Indices, Mask
from qubo_mip.mip.program import Program, Rows

NO_PARENT = -1
_LARGEST_NUMBER = 2**20
_CORNERS = np.array([[0, 1, 0, 1], [0, 0, 1, 1]])


class ProductColumns(NamedTuple):
    columns: Indices
    parents: Indices
    """Two lines; a parent may be missing."""
    coefficients: Indices
    """Four lines: of 1, the first parent, the second, and their product."""
    own_rows: Mask
    """The rows that these functions meet by themselves."""


def find_product_columns(program: Program, cost_sign: Indices, may_go: Mask) -> ProductColumns:
    """No parent is such a column itself. Some optimum gives all of them these values."""
    rows, width = program.rows, program.width
    is_short = _is_plain(rows) & (np.diff(rows.matrix.indptr) <= 3)
    parents = _likely_parents(program, rows.matrix[is_short], may_go)

    column, value = rows.matrix.indices, rows.matrix.data
    row = rows.by_entry(np.arange(len(rows)))
    of_parents = np.array([_entries(rows, row, own[column], is_short[row]) for own in parents])
    is_own = is_short[row] & ((of_parents != 0).sum(axis=0) + 1 == np.diff(rows.matrix.indptr)[row])

    lowest, highest = np.tile(program.lower, (4, 1)), np.tile(program.upper, (4, 1))
    for corner, bits in enumerate(_CORNERS.T):
        used = bits @ of_parents[:, is_own]
        ends = (np.array([rows.lower, rows.upper])[:, row[is_own]] - used) / value[is_own]
        is_rising = value[is_own] > 0
        np.maximum.at(lowest[corner], column[is_own], np.where(is_rising, ends[0], ends[1]))
        np.minimum.at(highest[corner], column[is_own], np.where(is_rising, ends[1], ends[0]))
    lowest = np.where(program.integer, np.ceil(lowest), lowest)
    highest = np.where(program.integer, np.floor(highest), highest)

    def is_locked(limits: Floats, other_limits: Floats) -> Mask:
        minds = np.isfinite(np.where(value > 0, limits[row], other_limits[row])) & ~is_own
        return np.bincount(column[minds], minlength=width) > 0

    sinks = (cost_sign >= 0) & ~is_locked(rows.lower, rows.upper) & np.isfinite(lowest).all(axis=0)
    rises = (cost_sign <= 0) & ~is_locked(rows.upper, rows.lower) & np.isfinite(highest).all(axis=0)
    table = np.where(rises & ~sinks, highest, lowest)
    is_valid = (table == np.rint(table)) & (np.abs(table) <= _LARGEST_NUMBER) & (lowest <= highest)
    goes = may_go & is_valid.all(axis=0) & (sinks | rises | (lowest == highest).all(axis=0))
    # A binary with one value is better left to presolve, which sees all its terms.
    goes &= ~program.binaries | (table != table[0]).any(axis=0)
    goes &= ~np.append(goes, False)[parents].any(axis=0)

    neither, first, second, both = table[:, goes].astype(np.int64)
    coefficients = [neither, first - neither, second - neither, both - first - second + neither]
    own_rows = np.bincount(row[is_own & goes[column]], minlength=len(rows)) > 0
    return ProductColumns(np.flatnonzero(goes), parents[:, goes], np.array(coefficients), own_rows)


def _is_plain(rows: Rows) -> Mask:
    """In small multiples of a quarter, so that neither rounding nor a tolerance matters."""

    def is_odd(numbers: Floats) -> Mask:
        quarters = 4 * np.nan_to_num(numbers, posinf=0, neginf=0)
        return (quarters != np.rint(quarters)) | (np.abs(quarters) > _LARGEST_NUMBER)

    has_odd_entry = rows.any_in_row(is_odd(rows.matrix.data))
    return ~(has_odd_entry | is_odd(rows.lower) | is_odd(rows.upper))


def _likely_parents(program: Program, short_rows: csr_array, may_go: Mask) -> Indices:
    """The two binaries that share most short rows with a column, and have more neighbours."""
    width, is_binary = program.width, program.binaries
    holds = csr_array(short_rows != 0, dtype=np.int64)
    shared = (holds.T @ holds).tocoo()
    child, parent = shared.coords
    neighbours = np.bincount(child, minlength=width)
    rank = np.empty(width, np.int64)
    rank[np.lexsort((-np.arange(width), neighbours, ~may_go, is_binary))] = np.arange(width)
    eligible = is_binary[parent] & (rank[parent] > rank[child])
    child, parent, count = child[eligible], parent[eligible], shared.data[eligible]
    order = np.lexsort((-rank[parent], -count, child))
    child, parent = child[order], parent[order]
    place = np.arange(len(child)) - np.searchsorted(child, child)
    parents = np.full((2, width), NO_PARENT)
    parents[place[place < 2], child[place < 2]] = parent[place < 2]
    return parents


def _entries(rows: Rows, row: Indices, column: Indices, wanted: Mask) -> Floats:
    """The entry of each row in each column, where that is wanted and the column exists."""
    found, wanted = np.zeros(len(row)), wanted & (column != NO_PARENT)
    if wanted.any():
        found[wanted] = rows.matrix[row[wanted], column[wanted]]
    return found
