"""The coordinates in which the splitting method runs. They change its speed, never the bound."""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.mip.program import RowArrays
from qubo_mip.semidefinite.face import Face
from qubo_mip.semidefinite.splitting import Geometry

_WEIGHT_UNDER_ROWS = 4.0
_LOPSIDED = 0.75


class Frame(NamedTuple):
    """t_0 = weight s_0, and t_i = s_i - centre s_0.

    Where few variables can be 1, nearly all of ss' is the same in every solution. Taking that out
    makes the method several times quicker.
    """

    centre: float
    weight: float

    @classmethod
    def around(cls, share_of_ones: float) -> "Frame":
        """With a centre of -1 or 1, a product x_i x_j is a single entry."""
        centre = 2 * float(share_of_ones) - 1
        return cls(centre if abs(centre) < _LOPSIDED else float(round(centre)), _WEIGHT_UNDER_ROWS)

    def spins(self, t: Floats) -> Floats:
        """s, for each column t."""
        s = t + self.centre / self.weight * t[0]
        s[0] = t[0] / self.weight
        return s

    def cost(self, matrix: Floats) -> Floats:
        """The same quadratic form, in t."""
        framed = matrix.copy()
        for side in (framed, framed.T):
            side[0] = (side[0] + self.centre * side[1:].sum(axis=0)) / self.weight
        return framed

    def geometry(self, face: Face | None) -> Geometry:
        if face is None or face.is_whole_cone or not face.basis.size:
            return Geometry(*self, np.empty((0, 0), np.float32))
        spanning = face.basis - self.centre * face.basis[0]
        spanning[0] = self.weight * face.basis[0]
        return Geometry(*self, np.ascontiguousarray(np.linalg.qr(spanning)[0], np.float32))

    def rows(self, rows: RowArrays, size: int) -> RowArrays:
        """From rows over the flattened ss' to rows over the entries that `split` projects."""
        if self is SPINS:
            return rows
        unit = 1 / np.sqrt(self.weight**2 + 2 * self.centre**2)
        return _reframed(rows, size, self.centre, unit)


SPINS = Frame(0.0, 1.0)


@kernel
def _reframed(rows: RowArrays, size: int, centre: float, unit: float) -> RowArrays:
    """X_0j = t_j + centre, and X_ij = t_i t_j + centre (t_i + t_j) + centre^2."""
    start, limit = np.zeros(len(rows.start), np.uint32), rows.limit.copy()
    column, value = np.empty(3 * len(rows.column), np.uint32), np.empty(3 * len(rows.column))
    linear, filled = np.zeros(size), 0
    for row in range(len(limit)):
        for entry in range(rows.start[row], rows.start[row + 1]):
            (i, j), coefficient = divmod(rows.column[entry], size), rows.value[entry]
            if i == 0:
                linear[j] += coefficient
                limit[row] -= coefficient * centre
                continue
            column[filled], value[filled] = rows.column[entry], coefficient
            filled += 1
            if i < size:
                linear[i] += coefficient * centre
                linear[j] += coefficient * centre
                limit[row] -= coefficient * centre**2
        for entry in range(rows.start[row], rows.start[row + 1]):
            for i in divmod(rows.column[entry], size):
                if i < size and linear[i] != 0:
                    column[filled], value[filled], linear[i] = i, linear[i] * unit, 0.0
                    filled += 1
        start[row + 1] = filled
    return RowArrays(start, column[:filled], value[:filled], limit)
