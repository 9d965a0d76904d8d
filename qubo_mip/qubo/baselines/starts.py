"""The starting points I1 to I6 in the unit cube (Tavares, Table 6.2)."""

import math

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.qubo.heuristics.landscape import Landscape


def starting_point(landscape: Landscape, start: str, sequential: str, seed: int) -> Floats:
    """A sequential start substitutes each coordinate before it chooses the next."""
    if start == "i6":
        return np.random.default_rng(seed).random(landscape.size)
    return _start(*landscape.rows, landscape.linear.copy(), int(start[1]), sequential == "yes")


@kernel
def _start(
    start: Indices, neighbour: Indices, weight: Floats, linear: Floats, kind: int, sequential: bool
) -> Floats:
    point = np.full(len(linear), 0.5)
    linear_sum, pair_sum = linear.sum(), weight.sum() / 2
    absolute = np.abs(linear).sum() + np.abs(weight).sum() / 2
    for i in range(len(linear)):
        low, high, squares = linear[i], linear[i], 0.0
        for entry in range(start[i], start[i + 1]):
            if neighbour[entry] > i or not sequential:
                low, high = low + min(weight[entry], 0), high + max(weight[entry], 0)
                squares += weight[entry] ** 2
        if kind == 2 and absolute > 0:  # the negative share of the weight
            point[i] = (absolute - linear_sum - pair_sum) / (2 * absolute)
        elif kind == 3:  # the best point on the diagonal
            point[i] = -linear_sum / (2 * pair_sum) if pair_sum > 0 else linear_sum + pair_sum < 0
        elif kind >= 4 and not low < 0 < high:
            point[i] = low < 0
        elif kind == 4:  # the chance of a negative slope, if that is uniform
            point[i] = (0.5 - low) / (1 + high - low)
        elif kind == 5:  # and if it is normal
            point[i] = math.erfc((low + high) / math.sqrt(2 * squares)) / 2
        point[i] = min(max(point[i], 0.0), 1.0)
        if not sequential:
            continue
        linear_sum, absolute = linear_sum - linear[i], absolute - abs(linear[i])
        for entry in range(start[i], start[i + 1]):
            j, c = neighbour[entry], weight[entry]
            if j > i:
                absolute += abs(linear[j] + c * point[i]) - abs(linear[j]) - abs(c)
                linear_sum, pair_sum = linear_sum + c * point[i], pair_sum - c
                linear[j] += c * point[i]
    return point
