"""The triples S0, S1 and S2 of Tavares 8.7, and separation of their triangle inequalities."""

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, Mask
from qubo_mip.core.errors import InputError
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.graphs.adjacency import adjacency
from qubo_mip.mip.program import Rows

_MOST_CANDIDATES = 30_000_000
_LEAST_VIOLATION = 1e-5
# Over x_i, x_j, x_k, y_ij, y_ik, y_jk.
_COEFFICIENTS = np.array(
    [[1, 1, 1, -1, -1, -1], [-1, 0, 0, 1, 1, -1], [0, -1, 0, 1, -1, 1], [0, 0, -1, -1, 1, 1]], float
)
_LIMITS = np.array([1.0, 0.0, 0.0, 0.0])


class Triangles:
    """The triples of which at least `least_terms` pairs are terms of the polynomial.

    Columns are the variables, then the pairs (`first`, `second`): the terms, then the others.
    """

    def __init__(self, polynomial: Polynomial, least_terms: int) -> None:
        size = self._size = polynomial.size
        terms = polynomial.first * size + polynomial.second
        self.corners = _triples(polynomial, terms, least_terms)
        i, j, k = self.corners.T
        sides = np.stack([i * size + j, i * size + k, j * size + k], axis=1)
        pairs = np.concatenate([terms, np.setdiff1d(sides, terms)])
        self.first, self.second = np.divmod(pairs, max(size, 1))
        halt_if_stopped()
        order = np.argsort(pairs)
        self.columns = np.hstack([self.corners, size + order[np.searchsorted(pairs[order], sides)]])

    def separate(self, point: Floats) -> Rows:
        count = 200 + len(point) // 2
        return violated_rows(self.columns, _COEFFICIENTS, _LIMITS, point, _LEAST_VIOLATION, count)


def violated_rows(
    columns: Indices, coefficients: Floats, limits: Floats, point: Floats, least: float, count: int
) -> Rows:
    """The most violated, where each line of `columns` has a row for each line of `coefficients`."""
    violation = (point[columns] @ coefficients.T - limits).ravel()
    group, kind = np.divmod(most_violated(violation, least, count), len(limits))
    rows = Rows.of_equal_length(columns[group], coefficients[kind], limits[kind], len(point))
    rows.matrix.eliminate_zeros()
    return rows


def most_violated(violation: Floats, least: float, count: int) -> Indices:
    violated = np.flatnonzero(violation > least)
    if len(violated) <= count:
        return violated
    # Many tie; a scrambled order spreads the choice over the graph.
    key = violation[violated].round(4) + 1e-14 * (violated * 2654435761 % 2**32)
    return violated[np.argpartition(-key, count)[:count]]


def _triples(polynomial: Polynomial, terms: Indices, least_terms: int) -> Indices:
    """Each triple once, as a sorted row, grouped by the variable it is found from."""
    size = polynomial.size
    start, neighbour, _ = adjacency(size, polynomial.first, polynomial.second)
    degree = np.diff(start)
    candidates = (size**3, int(degree.sum()) * size, int(degree @ degree))[min(least_terms, 2)]
    if candidates > _MOST_CANDIDATES:
        raise InputError(
            f"triangle inequalities would need a look at {candidates:,} triples, over the limit "
            f"of {_MOST_CANDIDATES:,}; use the formulation cut, the bound cubic, or sdp"
        )
    if least_terms == 0:
        i, j, k = np.ogrid[:size, :size, :size]
        return np.argwhere((i < j) & (j < k))
    found = [np.empty((0, 3), np.int64)]
    for centre in range(size):
        halt_if_stopped()
        near = np.sort(neighbour[start[centre] : start[centre + 1]])
        j, k = (near[end] for end in np.triu_indices(len(near), 1))
        closed = _contains(terms, j * size + k)
        wanted = np.where(closed, centre < j, least_terms <= 2)
        found.append(np.stack([np.full(wanted.sum(), centre), j[wanted], k[wanted]], axis=1))
        if least_terms == 1:
            far = np.setdiff1d(np.arange(size), np.append(near, centre))
            j, k = (end.ravel() for end in np.meshgrid(near[near > centre], far))
            wanted = ~_contains(terms, np.minimum(j, k) * size + np.maximum(j, k))
            found.append(np.stack([np.full(wanted.sum(), centre), j[wanted], k[wanted]], axis=1))
    return np.sort(np.concatenate(found), axis=1)


def _contains(ordered: Indices, keys: Indices) -> Mask:
    return np.asarray(np.searchsorted(ordered, keys, "right") > np.searchsorted(ordered, keys))
