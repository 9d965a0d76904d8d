"""Maximum cut, as a QUBO."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Mask
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, exact_number, sum_by, to_floats
from qubo_mip.core.mirroring import is_plainer, is_rounding
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.qubo.edge_lists import listed_edges
from qubo_mip.qubo.problem import BinaryData, BinaryProblem
from qubo_mip.qubo.terms import Terms, is_edge_frame, read_terms


class MaxCutData(BinaryData):
    def __init__(self, graph: Any, offset: Number | Fraction, sense: str) -> None:
        edges = edge_terms(graph)
        u, v, weight = edges.rows, edges.columns, edges.whole
        # An edge is cut when x_u + x_v - 2 x_u x_v is 1.
        objective = Polynomial.from_terms(
            len(edges.labels),
            np.concatenate([u, v, u]),
            np.concatenate([u, v, v]),
            np.concatenate([weight, weight, -2 * weight]),
            edges.unit,
            exact_number(offset, "the offset"),
        )
        super().__init__(edges.labels, objective, sense)


class MaxCut(BinaryProblem):
    """Put each vertex on side 0 or 1 so that the edges between the sides weigh the most.

    `graph` is a networkx graph (attribute "weight", 1 if absent), a dict {(u, v): weight}, a list
    of tuples (u, v) or (u, v, weight), or an adjacency matrix, dense or sparse, that is symmetric
    but for rounding, or triangular. Parallel edges add up, and a loop is never cut.

    >>> triangle = MaxCut({("a", "b"): 1, ("b", "c"): 2, ("a", "c"): 3})
    >>> triangle.evaluate({"a": 0, "b": 0, "c": 1})
    5
    """

    _data: MaxCutData

    def __init__(self, graph: Any, offset: Number | Fraction = 0, sense: str = "max") -> None:
        self._data = MaxCutData(graph, offset, sense)


def edge_terms(graph: Any, may_be_listed: bool = True) -> Terms:
    """The weighted edges, with those of an adjacency matrix counted once."""
    listed = listed_edges(graph) if may_be_listed else None
    if listed is not None:
        return listed
    edges = read_terms(graph, "graph")
    if (hasattr(graph, "shape") and not is_edge_frame(graph)) or isinstance(graph, list | tuple):
        counted = one_triangle(edges) | (edges.rows == edges.columns)
        return replace(edges, whole=np.where(counted, edges.whole, 0))
    return edges


def one_triangle(matrix: Terms) -> Mask:
    """The entries of an adjacency matrix that name each edge once."""
    rows, columns, size = matrix.rows, matrix.columns, len(matrix.labels)
    upper, lower = (rows < columns) & (matrix.whole != 0), (rows > columns) & (matrix.whole != 0)
    if not upper.any():
        return lower
    if not lower.any():
        return upper
    keys = np.minimum(rows, columns) * size + np.maximum(rows, columns)
    pairs, pair = np.unique(keys, return_inverse=True)
    above, below = (sum_by(pair[own], matrix.whole[own], len(pairs)) for own in (upper, lower))
    differing = np.flatnonzero(above != below)
    if not len(differing):
        return upper
    one, other = (to_floats(sums[differing], matrix.unit) for sums in (above, below))
    largest = float(int(np.abs(matrix.whole).max()) * matrix.unit)
    for key in pairs[differing[~is_rounding(one, other, largest)]][:1].tolist():
        u, v = (matrix.labels[k] for k in divmod(key, size))
        raise InputError(
            "an adjacency matrix must be symmetric or triangular, "
            f"but graph[{u!r}, {v!r}] differs from graph[{v!r}, {u!r}]"
            + "; in a list of edges, each is a tuple"
            * (size <= 3)
        )
    return np.where(np.isin(pair, differing[~is_plainer(one, other)]), lower, upper)
