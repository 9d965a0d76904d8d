"""Graphs given as a list, which may hold edges or the rows of an adjacency matrix."""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.mirroring import is_symmetric
from qubo_mip.qubo.terms import Terms, is_dimod_model, terms_of_entries


def listed_edges(graph: Any) -> Terms | None:
    """The edges (u, v), (u, v, weight) or (u, v, attributes); None if it is no list of them."""
    has_own_form = hasattr(graph, "shape") or hasattr(graph, "is_multigraph")
    is_view = callable(getattr(graph, "data", None))  # the edges of a networkx graph
    is_mapping = isinstance(graph, Mapping) and not is_view
    if has_own_form or is_mapping or is_dimod_model(graph):
        return None
    if isinstance(graph, str) or not isinstance(graph, Iterable):
        return None
    rows = list(graph.data() if is_view else graph)  # type: ignore[attr-defined]
    if not all(isinstance(row, tuple | list) or np.ndim(row) == 1 for row in rows):
        return None
    if set(map(len, rows)) not in ({2}, {3}):
        return None
    if isinstance(graph, list | tuple) and _is_matrix(rows):
        return None
    return terms_of_entries((), map(_entry, rows), "graph")


def _entry(edge: Any) -> tuple[Hashable, Hashable, Any]:
    u, v, *rest = edge.tolist() if isinstance(edge, np.ndarray) else edge
    weight = rest[0] if rest else 1
    if not (isinstance(u, Hashable) and isinstance(v, Hashable)):
        raise InputError(f"the ends of the edge {edge!r} cannot be vertices")
    return u, v, weight.get("weight", 1) if isinstance(weight, Mapping) else weight


def _is_matrix(rows: list[Any]) -> bool:
    """Two pairs, or three triples, of numbers have the shape of both."""
    size = len(rows)
    numbers = (isinstance(entry, Real | Decimal | np.bool_) for row in rows for entry in row)
    if size != len(rows[0]) or not all(numbers):
        return False
    matrix = np.array([list(row) for row in rows], object)
    filled, ends = matrix != 0, matrix[:, :2].tolist()
    is_triangular = not (np.triu(filled, 1).any() and np.tril(filled, -1).any())
    is_adjacency = is_triangular or is_symmetric(matrix)
    has_diagonal = filled.diagonal().any()
    if any(end % 1 for pair in ends for end in pair) or (is_adjacency and not has_diagonal):
        return True
    # Edges as people list them: no loop, no repeat, no weight of 0, no vertex below 0.
    distinct = {frozenset(pair) for pair in ends if pair[0] != pair[1] and min(pair) >= 0}
    are_usual_edges = len(distinct) == size and filled[:, 2:].all()
    are_tuples = all(isinstance(row, tuple) for row in rows)
    if are_tuples and are_usual_edges and (size == 2 or not is_adjacency):
        return False
    if has_diagonal and (are_tuples or are_usual_edges):
        raise InputError(
            f"{rows} may be {size} edges or an adjacency matrix; give edges as a dict "
            "{(u, v): weight}, or a matrix as a numpy array"
        )
    return True
