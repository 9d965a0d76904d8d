"""Linear programs over the unit cube with too many binding cuts for the simplex method.

Each proximal step projects the point, moved against the cost, onto the cuts. The projection's
multipliers converge to the dual solution, and give a valid bound all along.
"""

from collections.abc import Iterator

import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Separator
from qubo_mip.mip.program import RowArrays, Rows

_STIFFNESS = 1.0
"""The proximal weight, in mean costs."""
_STEPS_PER_ROUND = 20
_SWEEPS = 2
_WINDOW = 40
_SETTLED = 1e-6


def proximal_bounds(cost: Floats, separate: Separator, run: Run) -> Iterator[float]:
    """Bounds, until the best has settled."""
    stiffness = _STIFFNESS * float(np.abs(cost[cost != 0]).mean())
    centre = np.full(len(cost), 0.5)
    rows = Rows.stack([], len(cost))
    weights = np.empty(0)
    best = [-np.inf]
    while not run.stop:
        found, active = separate(centre), weights > 0
        rows = Rows.stack([rows[active], found], len(cost))
        weights = np.append(weights[active], np.zeros(len(found)))
        moved = centre - cost / stiffness - weights @ rows.matrix
        arrays = rows.arrays()
        for _ in range(_STEPS_PER_ROUND):
            project(arrays, moved, weights, _SWEEPS, 0.0, 1.0)
            step = np.clip(moved, 0, 1) - centre
            centre, moved = centre + step, moved + step
        best.append(max(best[-1], rows.dual_bound(cost, stiffness * weights)))
        yield best[-1]
        tolerance = _SETTLED * max(abs(best[-1]), stiffness)
        window = _WINDOW if abs(cost @ centre - best[-1]) <= 100 * tolerance else 10 * _WINDOW
        if len(best) > window and best[-1] - best[-window] <= tolerance:
            return


@kernel
def project(
    rows: RowArrays, point: Floats, weights: Floats, sweeps: int, low: float, high: float
) -> None:
    """Hildreth's method. `point` already includes the weights, and is read within [low, high]."""
    start, columns, values, upper = rows
    for _ in range(sweeps):
        for row in range(len(upper)):
            excess, norm = -upper[row], 1e-300
            for entry in range(start[row], start[row + 1]):
                excess += values[entry] * min(max(point[columns[entry]], low), high)
                norm += values[entry] ** 2
            change = max(excess / norm, -weights[row])
            if change != 0:
                weights[row] += change
                for entry in range(start[row], start[row + 1]):
                    point[columns[entry]] -= change * values[entry]
