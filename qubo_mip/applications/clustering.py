"""Balancing a signed graph, and clustering by near and far pairs (Tavares 10.2.1)."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.maxcut import MaxCut, MaxCutData, edge_terms
from qubo_mip.applications.partition import KPartition
from qubo_mip.core.arrays import Floats
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import compact, exact_number, to_floats
from qubo_mip.core.mirroring import is_rounding
from qubo_mip.qubo.terms import Terms, is_frame

LARGEST_TABLE = 6000
_DIGITS = 6


class BalancingData(MaxCutData):
    def __init__(self, graph: Any) -> None:
        edges = self.signed_edges = edge_terms(graph)
        super().__init__(edges, -edges.unit * int(np.minimum(edges.whole, 0).sum()), "min")


class Balancing(MaxCut):
    """Two camps with the least frustration: positive edges between them, negative ones within.

    `graph` is given as for `MaxCut`. A frustrated edge costs its absolute weight. A solution gives
    each vertex its camp, 0 or 1.

    >>> import qubo_mip as qm
    >>> qm.solve(Balancing({("a", "b"): 5, ("b", "c"): 4, ("a", "c"): -2})).objective
    2
    """

    _data: BalancingData

    def __init__(self, graph: Any) -> None:
        self._data = BalancingData(graph)


def clustering(
    points: Any = None,
    *,
    distances: Any = None,
    clusters: int | None = 2,
    near: float | None = None,
    far: float | None = None,
) -> KPartition:
    """Group the rows of a table of points, or of a distance matrix, into at most so many clusters.

    Parting a pair at distance d < near costs near - d, and keeping one at d > far together costs
    d - far. Both limits are the mean distance unless given. With clusters=None, any number may be
    used. The distances between points are Euclidean, to about six digits. A solution gives each
    row its cluster, counted from 0.

    >>> import qubo_mip as qm
    >>> groups = qm.solve(clustering([[0, 0], [0, 1], [9, 9], [9, 8]])).solution
    >>> groups[0] == groups[1] != groups[2] == groups[3]
    True
    """
    if (points is None) == (distances is None):
        raise InputError("clustering takes either points, or distances=")
    pairs = _of_points(points) if distances is None else _of_distances(distances)
    mean = pairs.unit * (int(pairs.whole.sum()) // max(len(pairs.whole), 1))
    high = None if far is None else _as_typed(far, "far")
    low = min(mean, mean if high is None else high) if near is None else _as_typed(near, "near")
    high = max(mean, low) if high is None else high
    if low > high:
        raise InputError(f"near, {near}, must not exceed far, {far}")
    unit = Fraction(1, pairs.unit.denominator * low.denominator * high.denominator)
    distance = pairs.whole.astype(object) * int(pairs.unit / unit)
    attraction = compact(np.maximum(int(low / unit) - distance, 0))
    repulsion = compact(np.maximum(distance - int(high / unit), 0))
    graph = replace(pairs, whole=repulsion - attraction, unit=unit)
    count = max(len(pairs.labels), 1) if clusters is None else clusters
    return KPartition(graph, count, unit * int(attraction.sum()))


def _as_typed(limit: float, name: str) -> Fraction:
    return Fraction(str(float(exact_number(limit, name))))


def _of_points(points: Any) -> Terms:
    from scipy.spatial.distance import pdist

    try:
        table: Floats = np.array(points, np.float64)
    except (TypeError, ValueError):
        raise InputError("points must be a table of numbers, with a row for each point") from None
    table = table[:, None] if table.ndim == 1 else table
    if table.ndim != 2 or not (np.abs(table) < 1e100).all() or len(table) > LARGEST_TABLE:
        raise InputError(
            f"points must be a table of finite numbers, with up to {LARGEST_TABLE} rows"
        )
    labels: Sequence[Hashable] = points.index.tolist() if is_frame(points) else range(len(table))
    lengths = pdist(table) if table.size else np.zeros(len(table) * (len(table) - 1) // 2)
    unit = Fraction(10) ** (int(np.log10(lengths.max(initial=0) or 1)) - _DIGITS)
    whole = np.rint(lengths / float(unit)).astype(np.int64)
    return Terms(labels, *np.triu_indices(len(table), 1), whole, unit)


def _of_distances(distances: Any) -> Terms:
    given = edge_terms(distances, may_be_listed=False)
    size, proper = len(given.labels), given.rows != given.columns
    negative = given.whole < 0
    if negative.any() and not proper[negative].any():  # as 1 - corrcoef may leave on the diagonal
        values = to_floats(given.whole, given.unit)
        negative = ~is_rounding(values[negative], 0 * values[negative], values.max())
    if size > LARGEST_TABLE or negative.any():
        raise InputError(f"distances must not be negative, and may have up to {LARGEST_TABLE} rows")
    matrix = np.zeros((size, size), given.whole.dtype)
    np.maximum.at(matrix, (given.rows[proper], given.columns[proper]), given.whole[proper])
    pairs = np.triu_indices(size, 1)
    return Terms(given.labels, *pairs, np.maximum(matrix, matrix.T)[pairs], given.unit)
