"""Palubeckis's facets (8) and (9), found by a greedy search.

With S = x(C) - x(D) whole, (S + t)(S + t + 1) >= 0. That is (9) for t = 0, and (8) for t = 1.
"""

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.mip.program import Rows
from qubo_mip.qubo.cuts.triangles import most_violated

_LARGEST_SUPPORT = 8
_LEAST_VIOLATION = 1e-3


class Facets:
    """The columns are the variables, and then the products of all pairs."""

    def __init__(self, size: int, first: Indices, second: Indices) -> None:
        self._column = np.diag(np.arange(size))
        self._column[first, second] = self._column[second, first] = size + np.arange(len(first))

    def separate(self, point: Floats) -> Rows:
        signs, violation = _grow(point[self._column])
        signs = np.unique(signs[most_violated(violation, _LEAST_VIOLATION, 400)], axis=0)
        rows = []
        for *sign, t in signs:
            support = np.flatnonzero(sign)
            b, (i, j) = np.array(sign)[support], np.triu_indices(len(support))
            values = np.where(i == j, -(1 + (2 * t + 1) * b[i]) / 2, -b[i] * b[j])
            columns = self._column[support[i], support[j]][values != 0]
            rows.append(Rows.of_equal_length(columns[None], values[values != 0], t, len(point)))
        return Rows.stack(rows, len(point))


@kernel
def _grow(Y: Floats) -> tuple[Indices, Floats]:
    """From each variable, sign and t, add the best signed variables. A row is (signs..., t)."""
    size = len(Y)
    best, violation = np.zeros((4 * size, size + 1), np.int64), np.zeros(4 * size)
    for seed in range(len(best)):
        chosen, sign, t = seed // 4, 1 - seed % 2 * 2, seed % 4 // 2
        signs, pull, value = np.zeros(size + 1, np.int64), np.zeros(size), 2.0 * t
        signs[size] = t
        for _ in range(min(size, _LARGEST_SUPPORT)):
            value += Y[chosen, chosen] * (1 + (2 * t + 1) * sign) + 2 * sign * pull[chosen]
            signs[chosen] = sign
            pull += sign * Y[chosen]
            if -value / 2 > violation[seed]:
                violation[seed], best[seed] = -value / 2, signs
            lowest = np.inf
            for j in range(size):
                lean = (2 * t + 1) * Y[j, j] + 2 * pull[j]
                if signs[j] == 0 and 0 < Y[j, j] < 1 and Y[j, j] - abs(lean) < lowest:
                    lowest = Y[j, j] - abs(lean)
                    chosen = j
                    sign = -1 if lean > 0 else 1
            if lowest == np.inf:
                break
    return best, violation
