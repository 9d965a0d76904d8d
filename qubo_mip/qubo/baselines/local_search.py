"""Descent by one coordinate at a time, from any point of the unit cube (Tavares 6.2)."""

import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Indices, Mask
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import Run
from qubo_mip.qubo.baselines.tournament import Tournament, enter, tournament
from qubo_mip.qubo.heuristics.landscape import Landscape

_STEEPEST, _FIRST, _NEXT, _RANDOM = range(1, 5)
_LEAST_GAIN = 1e-9
_STEPS_BETWEEN_CLOCK_READINGS = 3_000_000


def descend(
    landscape: Landscape, point: Floats | Bits, run: Run, pool: str = "p1", pivot: str = "c1"
) -> Bits:
    """A local minimum. The pool p2 prefers the variables that have not moved yet."""
    point, moved = point.astype(np.float64), np.full(landscape.size, pool == "p1")
    random, finished = np.random.default_rng(run.options.seed), False
    while not finished and not run.stop:
        slope = landscape.linear + landscape.pairs @ point
        luck = random.random(2 * len(point) + 1)
        tree = tournament(landscape.size)
        finished = _descend(*landscape.rows, point, slope, moved, int(pivot[1]), luck, tree)
    return (point > 0.5).astype(np.int8)


@kernel
def _descend(
    start: Indices,
    neighbour: Indices,
    weight: Floats,
    point: Floats,
    slope: Floats,
    moved: Mask,
    pivot: int,
    luck: Floats,
    tree: Tournament,
) -> bool:
    last, sweep, steps, affected = -1, 0, 0, np.arange(len(point))
    while steps < _STEPS_BETWEEN_CLOCK_READINGS + 4 * len(neighbour) + len(point):
        for j in affected:
            gain, steps = (point[j] - (slope[j] <= 0)) * slope[j], steps + 1
            scores = (gain, 0.0, -1.0 * (sweep + (j <= last)), luck[steps % len(luck)])
            # A fractional coordinate must move even where it gains nothing.
            eligible = gain > _LEAST_GAIN or 0 < point[j] < 1
            enter(tree, int(moved[j]), int(j), scores[pivot - 1] if eligible else -np.inf)
        pool = int(tree.score[2] == -np.inf)
        if tree.score[2 + pool] == -np.inf:
            return True
        i = tree.winner[2 + pool]
        enter(tree, pool, i, -np.inf)
        change = (slope[i] <= 0) - point[i]
        point[i] = slope[i] <= 0
        moved[i] = True
        sweep = sweep + (i <= last)
        last = i
        affected = neighbour[start[i] : start[i + 1]]
        for entry in range(start[i], start[i + 1]):
            slope[neighbour[entry]] += change * weight[entry]
    return False
