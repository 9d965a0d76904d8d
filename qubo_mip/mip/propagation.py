"""The bounds that rows imply for their columns, rounded outwards."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Floats, Mask
from qubo_mip.mip.feasibility import LAST_DIGITS, tolerance
from qubo_mip.mip.program import Program, Rows

_ROUNDS = 4


def with_tolerance(rows: Rows, integer: Mask) -> Rows:
    """Rows over integers alone are widened, since a whole point that nearly meets them counts."""
    is_mixed = rows.by_row(np.logical_or, 1.0 * ~integer[rows.matrix.indices]) > 0
    slack = np.where(is_mixed, 0, tolerance(rows))
    return Rows(rows.matrix, rows.lower - slack, rows.upper + slack)


def with_cutoff(program: Program, cutoff: float) -> Program:
    """With a row that keeps a linear objective within the cutoff."""
    if program.quadratic.nnz:
        return program
    objective = Rows(csr_array(program.cost[None]), np.array([-np.inf]), np.array([cutoff]))
    return replace(program, rows=Rows.stack([program.rows, objective], program.width))


def implied_bounds(program: Program) -> tuple[Floats, Floats]:
    rows = with_tolerance(program.rows, program.integer).one_sided()
    return propagate(rows, program.integer, program.lower, program.upper)


def widened(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """Implied bounds with room to spare, so that no solver finds its solution on one of them."""
    return np.floor(lower - np.abs(lower) / 8) - 1, np.ceil(upper + np.abs(upper) / 8) + 1


def propagate(rows: Rows, integer: Mask, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """For rows with upper limits alone. If they admit no point, some bounds may cross."""
    columns, values = rows.matrix.indices, rows.matrix.data
    rising, error = values > 0, LAST_DIGITS * (1 + np.diff(rows.matrix.indptr))
    for _ in range(_ROUNDS):
        least = values * np.where(rising, lower[columns], upper[columns])
        is_open = np.isinf(least)
        least[is_open] = 0
        size = rows.by_row(np.add, np.abs(least)) + np.abs(rows.upper)
        room = rows.by_entry(rows.upper - rows.by_row(np.add, least) + error * size) + least
        known = rows.by_entry(rows.by_row(np.add, 1.0 * is_open)) == is_open
        limit, low, high = room / values, lower.copy(), upper.copy()
        np.minimum.at(high, columns[known & rising], limit[known & rising])
        np.maximum.at(low, columns[known & ~rising], limit[known & ~rising])
        low, high = np.where(integer, np.ceil(low), low), np.where(integer, np.floor(high), high)
        is_settled = (low == lower).all() and (high == upper).all()
        lower, upper = low, high
        if is_settled or (lower > upper).any():
            break
    return lower, upper
