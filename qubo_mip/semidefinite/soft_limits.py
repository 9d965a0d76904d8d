"""A limit a'x <= b + e that continuous columns can exceed by some e >= 0, at a cost.

As it stands, the relaxation meets it for nothing, by mixing points far below b with points far
above. But if a'x ranges from l to u, then (a'x - l)(a'x - b) <= (u - l) e, which forbids that.
"""

import numpy as np
from scipy.sparse import csr_array, hstack

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.mip.program import Rows
from qubo_mip.semidefinite.residual import Residual

_MOST_ENTRIES = 8
"""In entries of X."""
_ROUNDING = 1e-13


class SoftLimits:
    def __init__(self, limits: Rows, stretch: csr_array, base: Floats) -> None:
        """The excess of the upper limits is stretch @ (columns - base), and never negative."""
        lengths = np.diff(limits.matrix.indptr).astype(np.int64)
        is_used = lengths > 2
        is_used &= np.cumsum(is_used * lengths**2) <= _MOST_ENTRIES * limits.width**2
        self._limits, self._stretch, self._base = limits[is_used], stretch[is_used], base

    def __len__(self) -> int:
        return len(self._limits)

    def squares(self, partial: Bits) -> Rows:
        """One row for each limit, over the flattened X of a node and then the columns."""
        limits, rest = self._limits, Residual.of(self._limits, partial)
        everyone, used = np.ones(len(limits), np.bool_), limits.matrix @ (partial == 1)
        one, other = rest.above(rest.least, everyone), rest.above(limits.upper - used, everyone)
        lines = [_above_diagonal(g, h) for g, h in zip(one, other, strict=True)]
        matrix = Rows.stack(lines, rest.size**2).matrix
        span = 4 * (rest.most - rest.least)
        upper = -(one * other).sum(axis=1) - span * (self._stretch @ self._base)
        sizes = abs(limits.matrix).sum(axis=1) + np.abs(limits.upper)
        error = _ROUNDING * span * (rest.size * sizes + abs(self._stretch) @ np.abs(self._base))
        entries = hstack([matrix, -self._stretch * span[:, None]], format="csr")
        rows = Rows(csr_array(entries), limits.lower, upper + error)
        return rows.scaled(np.exp2(-np.frexp(sizes**2)[1]))


def _above_diagonal(one: Floats, other: Floats) -> Rows:
    """The terms of (one's)(other's) that are not constant."""
    spins = np.flatnonzero((one != 0) | (other != 0))
    i, j = spins[np.array(np.triu_indices(len(spins), 1))]
    values = one[i] * other[j] + one[j] * other[i]
    return Rows.at_most(np.array([0, len(i)]), i * len(one) + j, values, 0, len(one) ** 2)
