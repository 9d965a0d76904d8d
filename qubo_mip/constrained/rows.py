"""Rows over 0-1 columns in their plainest form, with no solution lost to rounding."""

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Floats, Mask
from qubo_mip.core.tolerance import SHORT_DECIMAL_PLACES
from qubo_mip.mip.program import Rows

_EXACT_SUM = 2.0**50
_NEARLY_WHOLE = 1e-14


def tidied(rows: Rows) -> Rows:
    """Whole and coprime where the data allow, each row once, and no limit that cannot bind.

    The given limits must include any tolerance.
    """
    matrix = rows.matrix.copy()
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    rows = _merged(_in_whole_numbers(Rows(matrix, rows.lower, rows.upper)))
    least, most = activity_range(rows)
    binds_below, binds_above = rows.lower > least, rows.upper < most
    is_equation = rows.lower == rows.upper
    lower = np.where(binds_below | is_equation, rows.lower, -np.inf)
    upper = np.where(binds_above | is_equation, rows.upper, np.inf)
    return Rows(rows.matrix, lower, upper)[binds_below | binds_above]


def substituted(rows: Rows, change: csr_array, constant: Floats) -> Rows:
    """In new columns, where the old ones are constant + change @ new, with whole numbers."""
    sizes = abs(rows.matrix) @ (abs(change).sum(axis=1) + np.abs(constant))
    is_exact = is_whole(rows) & (sizes < _EXACT_SUM)
    error = _NEARLY_WHOLE * (1 + np.diff(rows.matrix.indptr) / 16) * sizes * ~is_exact
    used, matrix = rows.matrix @ constant, csr_array(rows.matrix @ change)
    matrix.eliminate_zeros()
    return Rows(matrix, rows.lower - used - error, rows.upper - used + error)


def activity_range(rows: Rows) -> tuple[Floats, Floats]:
    """The least and the greatest value of each row on the unit cube."""
    values = rows.matrix.data
    return rows.by_row(np.add, np.minimum(values, 0)), rows.by_row(np.add, np.maximum(values, 0))


def is_whole(rows: Rows) -> Mask:
    """For each row, whether its sums are whole numbers that floats hold exactly."""
    values = rows.matrix.data
    fractions = rows.by_row(np.add, np.abs(values - np.rint(values)))
    return (fractions == 0) & (rows.by_row(np.add, np.abs(values)) < _EXACT_SUM)


def is_one_hot(rows: Rows) -> Mask:
    """For each row, whether it says that exactly one of its columns is 1."""
    return is_cardinality(rows) & (rows.upper == 1)


def is_conflict(rows: Rows) -> Mask:
    """For each row, whether it says that two columns are not both 1."""
    is_pair = (np.diff(rows.matrix.indptr) == 2) & ~rows.any_in_row(rows.matrix.data != 1)
    return is_pair & (rows.upper == 1) & np.isinf(rows.lower)


def is_cardinality(rows: Rows) -> Mask:
    """For each row, whether it says how many of its columns are 1."""
    return ~rows.any_in_row(rows.matrix.data != 1) & (rows.lower == rows.upper)


def _in_whole_numbers(rows: Rows) -> Rows:
    """Other rows are widened by what a sum over them can lose."""
    values, lengths = rows.matrix.data, np.diff(rows.matrix.indptr)
    is_exact = is_whole(rows)
    factor = 1.0 * is_exact
    decimals = (np.full(len(rows), 10.0**places) for places in range(SHORT_DECIMAL_PLACES + 1))
    for candidate in (*decimals, 1 / np.maximum(rows.extremes()[0], 1e-100)):
        scaled = values * rows.by_entry(candidate)
        size = rows.by_row(np.add, np.abs(scaled))
        miss = rows.by_row(np.add, np.abs(scaled - np.rint(scaled)))
        fits = (miss <= _NEARLY_WHOLE * size) & (_NEARLY_WHOLE * size * (8 + lengths) < 0.1)
        factor = np.where((factor == 0) & fits, candidate, factor)
    is_real = factor == 0
    rows = rows.scaled(np.where(is_real, 1, factor))
    values = rows.matrix.data
    error = _NEARLY_WHOLE * (1 + lengths / 16) * rows.by_row(np.add, np.abs(values)) * ~is_exact
    lower, upper = rows.lower - 2 * error, rows.upper + 2 * error

    whole = np.where(rows.by_entry(is_real), 1, np.rint(values)).astype(np.int64)
    divisor = np.maximum(np.abs(rows.by_row(np.gcd, whole, 1)), 1)
    values[:] = np.where(rows.by_entry(is_real), values, whole / rows.by_entry(divisor))
    rows.matrix.eliminate_zeros()
    lower = np.where(is_real, lower, np.ceil(np.ceil(lower) / divisor))
    return Rows(rows.matrix, lower, np.where(is_real, upper, np.floor(np.floor(upper) / divisor)))


def _merged(rows: Rows) -> Rows:
    """With a positive first entry, the two sides of a range become one row."""
    start, columns = rows.matrix.indptr, rows.matrix.indices
    turned = np.append(rows.matrix.data, 1)[start[:-1]] < 0
    values = rows.matrix.data * rows.by_entry(np.where(turned, -1.0, 1.0))
    first_of: dict[bytes, int] = {}
    firsts = [
        first_of.setdefault(columns[span].tobytes() + values[span].tobytes(), row)
        for row, span in enumerate(map(slice, start[:-1].tolist(), start[1:].tolist()))
    ]
    first = np.array(firsts, np.int64)
    lower, upper = np.full(len(rows), -np.inf), np.full(len(rows), np.inf)
    np.maximum.at(lower, first, np.where(turned, -rows.upper, rows.lower))
    np.minimum.at(upper, first, np.where(turned, -rows.lower, rows.upper))
    matrix = csr_array((values, columns, start), shape=rows.matrix.shape)
    return Rows(matrix, lower + 0.0, upper + 0.0)[np.unique(first)]
