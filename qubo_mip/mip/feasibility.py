"""What it means that a point meets the rows of a user's model.

A row may be violated by 1e-6, as with any solver; by less if it is written in small units; and by
the last digits of its terms, unless those are whole numbers.
"""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Floats, Mask
from qubo_mip.mip.program import FEASIBILITY_TOLERANCE, Program, Rows

LAST_DIGITS = 2.0**-50
_CONTINUOUS_SHARE, _CONTINUOUS_MOST = 1e-14, 1e-3
"""An LP's solution misses its rows by more than their last digits."""


def admits(program: Program, point: Floats) -> bool:
    """The integer columns of the point must be whole."""
    return program.bounds_admit(point) and not violated(program.rows, program.integer, point).any()


def violated(rows: Rows, integer: Mask, point: Floats) -> Mask:
    terms = np.abs(rows.matrix.data * point[rows.matrix.indices])
    allowed = tolerance(rows) + LAST_DIGITS * rows.by_row(np.add, terms * is_rounded(rows, integer))
    continuous = rows.by_row(np.add, terms * ~integer[rows.matrix.indices])
    allowed += np.minimum(_CONTINUOUS_SHARE * continuous, _CONTINUOUS_MOST)
    violation = rows.violation(point)
    summation_error = 2.0**-52 * np.diff(rows.matrix.indptr) * rows.by_row(np.add, terms)
    unclear = np.flatnonzero(np.abs(violation - allowed) <= summation_error)
    for row, (columns, values, low, high) in zip(unclear, rows[unclear], strict=True):
        pairs = zip(values, point[columns].tolist(), strict=True)
        activity = sum(Fraction(value) * Fraction(amount) for value, amount in pairs)
        sides = ((-1, low), (1, high))
        violation[row] = max(s * (activity - Fraction(b)) for s, b in sides if np.isfinite(b))
    return np.asarray(violation > allowed)


def tolerance(rows: Rows) -> Floats:
    """The part that does not depend on the point."""
    limits = rows.limit_sizes()
    size = np.maximum(rows.extremes()[1], limits)
    rounded = limits != np.rint(limits)
    return np.asarray(FEASIBILITY_TOLERANCE * np.minimum(size, 1) + LAST_DIGITS * limits * rounded)


def is_rounded(rows: Rows, integer: Mask) -> Mask:
    """For each entry, whether its term may have lost digits on its way into the model."""
    matrix = rows.matrix
    return np.asarray((matrix.data != np.rint(matrix.data)) | ~integer[matrix.indices])


def row_prices(program: Program) -> Floats:
    """About how much the objective can gain if a row with continuous columns gives way by 1."""
    rows, is_continuous = program.rows, ~program.integer
    sizes = np.abs(rows.matrix.data) * is_continuous[rows.matrix.indices]
    lever = rows.by_row(np.minimum, np.where(sizes > 0, sizes, np.inf), np.inf)
    return np.asarray(np.abs(program.cost[is_continuous]).max(initial=0) / lever)


def worth_of_violations(program: Program, point: Floats) -> float:
    """About how much objective the point gains by missing rows, beyond their last digit."""
    rounding = 2.0**-51 * (abs(program.rows.matrix) @ np.abs(point))
    return float(np.maximum(program.rows.violation(point) - rounding, 0) @ row_prices(program))
