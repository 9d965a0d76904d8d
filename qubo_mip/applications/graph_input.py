"""Graphs as users hand them over, with weights on their vertices."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers
from qubo_mip.qubo.terms import is_edge_frame, read_terms
from qubo_mip.structures.linear.structure import in_order_of
from qubo_mip.structures.tree.structure import checked_edges


@dataclass(frozen=True)
class VertexGraph:
    """The edges may repeat, and may be loops. Vertex v weighs unit * whole[v]."""

    labels: Sequence[Hashable]
    first: Indices
    second: Indices
    whole: Integers
    unit: Fraction = Fraction(1)


def vertex_graph(graph: Any, weights: Any = None) -> VertexGraph:
    """From a networkx graph, a list of edges, or the nonzeros of a matrix or frame."""
    if isinstance(graph, VertexGraph):
        return graph
    labels: Sequence[Hashable]
    if hasattr(graph, "shape") or isinstance(graph, Mapping):
        entries = read_terms(graph, "graph")
        present = (entries.whole != 0) | (not hasattr(graph, "shape") or is_edge_frame(graph))
        labels, ends = entries.labels, (entries.rows[present], entries.columns[present])
    elif isinstance(graph, Iterable) and not isinstance(graph, str):
        is_networkx = hasattr(graph, "is_multigraph")
        number = {v: k for k, v in enumerate(graph if is_networkx else ())}
        edges = graph.edges() if is_networkx else checked_edges(graph)  # type: ignore[attr-defined]
        flat = [number.setdefault(v, len(number)) for edge in edges for v in edge]
        labels = tuple(number)
        ends = np.array(flat[::2], np.int64), np.array(flat[1::2], np.int64)
        if is_networkx and weights is None:
            weights = [weight for _, weight in graph.nodes(data="weight", default=1)]  # type: ignore[attr-defined]
    else:
        raise InputError(
            f"expected a networkx graph, a list of edges or a matrix, not {type(graph).__name__}"
        )
    if weights is None:
        return VertexGraph(labels, *ends, np.ones(len(labels), np.int64))
    if isinstance(weights, Mapping):  # it may name vertices that have no edge
        labels = tuple(dict.fromkeys([*labels, *weights]))
    listed = in_order_of(labels, weights, "weights")
    return VertexGraph(
        labels, *ends, *exact_integers(listed, lambda k: f"the weight of {labels[k]!r}")
    )
