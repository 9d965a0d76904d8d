"""The square inequalities (Tavares 8.17) on the quadruples whose terms hold a cycle of four (8.18).

With S the number of four literals that are true, (S - 1)(S - 2) >= 0: sixteen rows a quadruple.
"""

import itertools

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.mip.program import Rows
from qubo_mip.qubo.cuts.triangles import Triangles, violated_rows

_MOST_CYCLES = 3_000_000
_LEAST_VIOLATION = 1e-4
_PAIRS = np.triu_indices(4, 1)
_SIGNS = np.array(list(itertools.product((1, -1), repeat=4)))
_NEGATED = (_SIGNS < 0).sum(axis=1)
COEFFICIENTS = np.hstack(
    [-(1 + (2 * _NEGATED[:, None] - 3) * _SIGNS) / 2, -_SIGNS[:, _PAIRS[0]] * _SIGNS[:, _PAIRS[1]]]
)
"""Over the four variables, and then their six products."""
LIMITS = (_NEGATED - 1) * (_NEGATED - 2) / 2


class Squares:
    def __init__(self, f: Polynomial, triangles: Triangles) -> None:
        """The triangles must be those with two terms, whose pairs include every diagonal."""
        corners = _quadruples(f)
        pairs = triangles.first * f.size + triangles.second
        order = np.argsort(pairs)
        sides = corners[:, _PAIRS[0]] * f.size + corners[:, _PAIRS[1]]
        self.columns = np.hstack([corners, f.size + order[np.searchsorted(pairs[order], sides)]])

    def separate(self, point: Floats) -> Rows:
        count = 100 + len(point) // 8
        return violated_rows(self.columns, COEFFICIENTS, LIMITS, point, _LEAST_VIOLATION, count)


def _quadruples(f: Polynomial) -> Indices:
    """Each cycle is found from its lowest corner, by two paths to the opposite one."""
    near: list[list[int]] = [[] for _ in range(f.size)]
    for u, v in zip(f.first.tolist(), f.second.tolist(), strict=True):
        near[u].append(v)
        near[v].append(u)
    cycles: list[tuple[int, ...]] = []
    for lowest in range(f.size):
        halt_if_stopped()
        middles: dict[int, list[int]] = {}
        for middle in (v for v in near[lowest] if v > lowest):
            for opposite in (v for v in near[middle] if v > lowest):
                middles.setdefault(opposite, []).append(middle)
        for opposite, between in middles.items():
            cycles += [(lowest, opposite, *pair) for pair in itertools.combinations(between, 2)]
            if len(cycles) > _MOST_CYCLES:
                raise InputError(
                    f"the formulation square takes up to {_MOST_CYCLES:,} cycles of four terms; "
                    "use triangle, or the method sdp"
                )
    return np.unique(np.sort(np.array(cycles, np.int64).reshape(-1, 4), axis=1), axis=0)
