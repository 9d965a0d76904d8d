"""The spanning trees of a graph, which may have loops and parallel edges."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from qubo_mip.core.arrays import Bits, Indices, RowTuple
from qubo_mip.core.errors import InputError
from qubo_mip.structures.tree.edges import Edge, EdgeSets

if TYPE_CHECKING:
    from qubo_mip.mip.formulated import Formulated


class SpanningTree(EdgeSets):
    name = "spanning tree"

    def __init__(self, vertices: Iterable[Hashable], edges: Sequence[Edge]) -> None:
        super().__init__(vertices, edges)
        self.cardinality = self.vertices - 1

    def fault(self, x: Bits) -> str | None:
        from qubo_mip.structures.tree.kernels import forest_size

        if x.sum() != self.cardinality:
            return f"a spanning tree has {self.cardinality} edges, not {x.sum()}"
        acyclic = forest_size(self.shape(), x) == self.cardinality
        return None if acyclic else "the edges close a cycle"

    def identity(self) -> tuple[Any, ...]:
        return "spanning tree", self.vertices, self.first, self.second

    def shape(self) -> Any:
        from qubo_mip.structures.tree.kernels import TreeShape

        return TreeShape(self.vertices, self.first, self.second, np.arange(self.size))

    def add_rows(self, model: Any, formulation: str | None, separated: bool) -> "Formulated":
        from qubo_mip.structures.tree.rows import TREE_ROWS

        return TREE_ROWS[formulation or "flow"](self, model)

    def valid_rows(self) -> Iterator[RowTuple]:
        """There are n - 1 edges, and at least one at each vertex."""
        yield list(range(self.size)), [1.0] * self.size, self.vertices - 1.0, self.vertices - 1.0
        for v in range(self.vertices if self.vertices > 1 else 0):
            edges = np.flatnonzero((self.first == v) != (self.second == v)).tolist()
            yield edges, [-1.0] * len(edges), -np.inf, -1.0

    def exclusive_groups(self) -> Indices:
        low = np.minimum(self.first, self.second)
        high = np.maximum(self.first, self.second)
        return np.unique(low * self.vertices + high, return_inverse=True)[1].reshape(1, -1)


def tree_of_graph(graph: Any) -> tuple[SpanningTree, list[Any]]:
    """The trees and the edge weights of a networkx graph, or of a dict {(u, v): weight}."""
    if isinstance(graph, Mapping):
        edges = checked_edges(graph)
        known = set(edges)
        for edge in ((u, v) for u, v in edges if u != v and (v, u) in known):
            raise InputError(
                f"the dict names the edge {edge!r} in both orders; use a networkx MultiGraph"
            )
        return SpanningTree((), edges), list(graph.values())
    if not hasattr(graph, "is_multigraph"):
        raise InputError(
            f"expected a networkx graph or a dict from edges to weights, not {type(graph).__name__}"
        )
    if graph.is_directed():
        raise InputError("a spanning tree needs an undirected graph; call to_undirected() first")
    keys = {"keys": True} if graph.is_multigraph() else {}
    entries = list(graph.edges(data="weight", default=1, **keys))
    return SpanningTree(graph.nodes, [entry[:-1] for entry in entries]), [e[-1] for e in entries]


def tree_of_edges(edges: Any) -> SpanningTree:
    """The trees of a list of pairs, or of a graph. A repeated edge is labelled (u, v, 1)."""
    if hasattr(edges, "is_multigraph"):
        return tree_of_graph(edges)[0]
    if not isinstance(edges, Iterable):
        raise InputError(f"edges must be a list of pairs, not {type(edges).__name__}")
    return SpanningTree((), with_keys(checked_edges(edges)))


def with_keys(edges: Iterable[Sequence[Hashable]]) -> list[Edge]:
    seen: Counter[frozenset[Hashable]] = Counter()
    labels: list[Edge] = []
    for u, v in edges:
        key = seen[frozenset((u, v))]
        labels.append((u, v, key) if key else (u, v))
        seen[frozenset((u, v))] += 1
    return labels


def checked_edges(edges: Iterable[Any]) -> list[Edge]:
    checked = []
    for edge in edges:
        if not isinstance(edge, tuple | list | np.ndarray) or len(edge) != 2:
            raise InputError(f"an edge must be a pair (u, v), not {edge!r}")
        checked.append(tuple(edge.tolist() if isinstance(edge, np.ndarray) else edge))
    return checked
