"""What is left of linear rows at a node."""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices, Mask
from qubo_mip.mip.program import Rows


class Residual(NamedTuple):
    """low <= a'x <= high over the free variables, where a'x ranges from `least` to `most`."""

    size: int
    """The number of spins: s_0, and one for each free variable."""
    row: Indices
    spin: Indices
    value: Floats
    least: Floats
    most: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, rows: Rows, partial: Bits) -> "Residual":
        """The limits are tightened to the range."""
        matrix, is_free = rows.matrix, partial == FREE
        is_kept = is_free[matrix.indices]
        row, value = rows.by_entry(np.arange(len(rows)))[is_kept], matrix.data[is_kept]
        least = rows.by_row(np.add, np.minimum(matrix.data, 0) * is_kept)
        most = rows.by_row(np.add, np.maximum(matrix.data, 0) * is_kept)
        used, spin = matrix @ (partial == 1), np.cumsum(is_free)[matrix.indices[is_kept]]
        low, high = np.maximum(rows.lower - used, least), np.minimum(rows.upper - used, most)
        return cls(int(is_free.sum()) + 1, row, spin, value, least, most, low, high)

    @property
    def lengths(self) -> Indices:
        return np.bincount(self.row, minlength=len(self.low))

    def above(self, limits: Floats, which: Mask) -> Floats:
        """For some of the rows, 2 (a'x - limit) = (sum a - 2 limit) s_0 + a's, as a dense line."""
        forms, is_kept = np.zeros((int(which.sum()), self.size)), which[self.row]
        forms[:, 0] = (self.least + self.most - 2 * limits)[which]
        forms[(np.cumsum(which) - 1)[self.row[is_kept]], self.spin[is_kept]] = self.value[is_kept]
        return forms
