"""Raising the Gilmore-Lawler bound by moving cost between q(e, f) and q(f, e).

The ascent writes each element's share, the cheapest point under the shares, and its penalties. If
some element is in no solution, it only gives that element an infinite penalty.
"""

from typing import Any

import numpy as np

from qubo_mip.conflicts.propagation import assume, no_conflicts
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.structures.base import Shape
from qubo_mip.structures.operations import PENDING, penalties, relax, restrict
from qubo_mip.structures.record import NOISE

_WEIGHT_OF_NEWEST_STEP = 0.05


@kernel
def _completions(shape: Shape, share: Floats, x: Floats, penalty: Floats) -> tuple[Bits, list[Any]]:
    """For each usable element, what choosing it implies, and the shape that it leaves."""
    size = len(x)
    implied = np.empty((size, size), np.int8)
    everything = np.full(size, FREE, np.int8)
    graph, completions = no_conflicts(size), [shape][:0]
    for e in range(size):
        share[e], x[e], penalty[e] = 0.0, 0.0, np.inf
        if assume(shape, graph, everything, e, PENDING, implied[e]):
            completions.append(restrict(shape, implied[e]))
            penalty[e] = 0.0
    return implied, completions


@kernel
def ascend_by_volume(
    shape: Shape,
    matrix: Floats,
    target: float,
    steps: int,
    stride: float,
    patience: int,
    direction: Floats,
    best_share: Floats,
    best_x: Floats,
    penalty: Floats,
) -> tuple[float, float]:
    """Volume steps on the difference between "e completes with f" and "f with e"."""
    size = len(matrix)
    implied, completions = _completions(shape, best_share, best_x, penalty)
    if len(completions) < size:
        return -np.inf, stride
    partner = np.empty((size, size))
    share, x, cost, inner = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    best, length, failures = -np.inf, 0.0, 0
    for step in range(steps):
        magnitude = 0.0
        for e in range(size):
            count, share[e] = 0, 0.0
            for f in range(size):
                cost[count] = matrix[e, f] + length * direction[e, f]
                magnitude += abs(cost[count])
                share[e] += cost[count] * (implied[e, f] == 1)
                count += implied[e, f] == FREE
            share[e] += relax(completions[e], cost[:count], inner[:count])
            count = 0
            for f in range(size):
                partner[e, f] = inner[count] if implied[e, f] == FREE else implied[e, f]
                count += implied[e, f] == FREE
        bound = relax(shape, share, x) - NOISE * magnitude
        if bound > best:
            best, failures, stride = bound, 0, min(1.1 * stride, 2.0)
            penalties(shape, share, x, penalty)
            for e in range(size):
                best_x[e], best_share[e] = x[e], share[e]
                for f in range(size):
                    matrix[e, f] += length * direction[e, f]
        else:
            failures += 1
            stride *= 0.7 if failures % patience == 0 else 1.0
        if best >= target or step == steps - 1:
            break
        weight = _WEIGHT_OF_NEWEST_STEP if length or direction.any() else 0.3
        norm = 0.0
        for e in range(size):
            for f in range(e):
                slope = x[e] * partner[e, f] - x[f] * partner[f, e]
                direction[e, f] += weight * (slope - direction[e, f])
                direction[f, e], norm = -direction[e, f], norm + direction[e, f] ** 2
        length = stride * min(target - best, 0.05 * abs(best) + 1) / max(norm, 0.1)
    return best, stride
