"""Rounding that looks at the rows."""

import numpy as np

from qubo_mip.constrained.heuristics.terrain import Incidence, Lists
from qubo_mip.core.arrays import Bits, Floats, Indices, Mask
from qubo_mip.core.kernels import kernel


def rounded(rows: Incidence, heeded: Mask, wish: Floats) -> Bits:
    """Fix the variables by falling wish: to 1 if that is above a half, or a row is still short.

    A value that puts a heeded row out of reach gives way. So one-hot and cardinality rows and a
    full assignment always hold. The heeded rows must be linear.
    """
    row, value, count = rows.columns.item, rows.columns.value, len(heeded)
    lower, upper = np.where(heeded, rows.lower, -np.inf), np.where(heeded, rows.upper, np.inf)
    fall = np.bincount(row, np.minimum(value, 0), count).astype(np.float64)
    rise = np.bincount(row, np.maximum(value, 0), count).astype(np.float64)
    x = (wish > 0.5).astype(np.int8)
    _fix_in_order(rows.columns, lower, upper, fall, rise, np.argsort(-wish, kind="stable"), x)
    return x


@kernel
def _fix_in_order(
    columns: Lists,
    lower: Floats,
    upper: Floats,
    fall: Floats,
    rise: Floats,
    order: Indices,
    x: Bits,
) -> None:
    """The limits are those left for the open variables, which can add from `fall` to `rise`."""
    for i in order:
        harm, is_needed = 0, False  # how many more rows a 1 puts out of reach than a 0
        for entry in range(columns.start[i], columns.start[i + 1]):
            row, value = columns.item[entry], columns.value[entry]
            fall[row] -= min(value, 0.0)
            rise[row] -= max(value, 0.0)
            least, most = lower[row] - rise[row], upper[row] - fall[row]
            harm += int(least <= 0 <= most) - int(least <= value <= most)
            is_needed |= (value > 0 and lower[row] > 0) or (value < 0 and upper[row] < 0)
        x[i] = harm < 0 or (harm == 0 and (is_needed or x[i] == 1))
        for entry in range(columns.start[i], columns.start[i + 1]):
            lower[columns.item[entry]] -= x[i] * columns.value[entry]
            upper[columns.item[entry]] -= x[i] * columns.value[entry]
