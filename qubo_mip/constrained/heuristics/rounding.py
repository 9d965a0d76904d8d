"""Rounding that looks at the hard linear rows."""

import numpy as np

from qubo_mip.constrained.heuristics.terrain import Records, Terrain
from qubo_mip.core.arrays import Bits, Floats, Indices, Unsigned
from qubo_mip.core.kernels import kernel


def rounded(terrain: Terrain, wish: Floats) -> Bits:
    """Fix the variables by falling wish: to 1 if that is above a half, or a row is still short.

    A value that puts a row out of reach gives way. So disjoint one-hot and cardinality rows always
    hold, and so does a full assignment.
    """
    rows, entries = terrain.rows, terrain.entries
    heeded = rows["is_hard"] & rows["is_linear"]
    limits = np.where(heeded, [rows["lower"], rows["upper"]], [[-np.inf], [np.inf]])
    reach = np.zeros_like(limits)
    for side, part in enumerate((np.minimum, np.maximum)):
        reach[side] = np.bincount(entries["row"], part(entries["slope"], 0), len(rows))
    x = (wish > 0.5).astype(np.int8)
    _fix_in_order(terrain.start, entries, limits, reach, np.argsort(-wish, kind="stable"), x)
    return x


@kernel
def _fix_in_order(
    start: Unsigned, entries: Records, limits: Floats, reach: Floats, order: Indices, x: Bits
) -> None:
    """The open variables must add to each row a sum within `limits`, and can within `reach`."""
    for i in order:
        harm, is_wanted = 0, x[i] == 1  # harm: how many more rows a 1 puts out of reach than a 0
        for k in range(start[i], start[i + 1]):
            row, value = entries[k]["row"], entries[k]["slope"]
            reach[int(value > 0), row] -= value
            least, most = limits[0, row] - reach[1, row], limits[1, row] - reach[0, row]
            harm += int(least <= 0 <= most) - int(least <= value <= most)
            is_wanted |= (value > 0 and limits[0, row] > 0) or (value < 0 and limits[1, row] < 0)
        x[i] = harm < 0 or (harm == 0 and is_wanted)
        for k in range(start[i], start[i + 1]):
            for side in range(2):
                limits[side, entries[k]["row"]] -= x[i] * entries[k]["slope"]
