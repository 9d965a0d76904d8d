"""Triangle and square inequalities over cut variables, which is how the LP bounds see them.

The columns are those of `Triangles`, but a pair's column is 1 when its variables differ. A
variable's own column pairs it with a vertex that is always 0.
"""

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.mip.program import Rows
from qubo_mip.qubo.cuts.triangles import Triangles, most_violated

_LEAST_VIOLATION = 1e-7
_SIGNS = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]], np.float64)
_ENDS = np.triu_indices(5, 1)


class MetricCuts:
    def __init__(self, size: int, triangles: Triangles) -> None:
        self._pairs = triangles.first, triangles.second
        self._size, self.width = size, size + len(triangles.first)
        with_origin = np.stack([*self._pairs, np.arange(size, self.width)], axis=1)
        self._sides = np.concatenate([with_origin, triangles.columns[:, 3:]])

    def triangles(self, point: Floats) -> Rows:
        """Of three sides none or two are cut."""
        violation, kind = _worst_kinds(self._sides, point)
        chosen = most_violated(violation, _LEAST_VIOLATION, 200 + len(point) // 2)
        limits = 2.0 * (kind[chosen] == 0)
        return Rows.of_equal_length(self._sides[chosen], _SIGNS[kind[chosen]], limits, len(point))

    def squares(self, point: Floats) -> Rows:
        """Five signed spins, the origin among them, do not sum to 0. Every pair needs a column."""
        column = np.zeros((self._size + 1, self._size + 1), np.int64)
        column[0, 1:] = np.arange(self._size)
        column[self._pairs[0] + 1, self._pairs[1] + 1] = np.arange(self._size, self.width)
        column += column.T
        entries, violation = _worst_squares(1 - 2 * point[column])
        entries = entries[most_violated(violation, _LEAST_VIOLATION, 200 + len(point) // 4)]
        spins, signs = np.abs(entries), np.where(entries < 0, -1, 1)
        sides = column[spins[:, _ENDS[0]], spins[:, _ENDS[1]]]
        products = signs[:, _ENDS[0]] * signs[:, _ENDS[1]]
        return Rows.of_equal_length(sides, products, (signs.sum(axis=1) ** 2 - 1) / 4, len(point))


@kernel
def _worst_kinds(sides: Indices, z: Floats) -> tuple[Floats, Indices]:
    violation, kind = np.empty(len(sides)), np.zeros(len(sides), np.int64)
    for t in range(len(sides)):
        total = z[sides[t, 0]] + z[sides[t, 1]] + z[sides[t, 2]]
        violation[t] = total - 2
        for side in range(3):
            if 2 * z[sides[t, side]] - total > violation[t]:
                violation[t], kind[t] = 2 * z[sides[t, side]] - total, side + 1
    return violation, kind


@kernel
def _worst_squares(X: Floats) -> tuple[Indices, Floats]:
    """For each i < j and their signs, the worst k and r. An entry is a spin times its sign."""
    size = len(X)
    entries, violation = np.zeros((4 * size * size, 5), np.int64), np.zeros(4 * size * size)
    pull = np.empty(size)
    for slot in range(len(entries)):
        i, j, s, t = slot // 4 // size, slot // 4 % size, 1 - slot % 2 * 2, 1 - slot % 4 // 2 * 2
        if not 0 < i < j:
            continue
        for k in range(j + 1, size):
            pull[k] = X[0, k] + s * X[i, k] + t * X[j, k]
        base = s * X[0, i] + t * X[0, j] + s * t * X[i, j]
        for k in range(j + 1, size):
            for r in range(k + 1, size):
                for same in (1, -1):
                    both = pull[k] + same * pull[r]
                    excess = (abs(both) - base - same * X[k, r] - 2) / 2
                    if excess > violation[slot]:
                        sign, violation[slot] = -1 if both > 0 else 1, excess
                        entries[slot, 1], entries[slot, 2] = s * i, t * j
                        entries[slot, 3], entries[slot, 4] = sign * k, sign * same * r
    return entries, violation
