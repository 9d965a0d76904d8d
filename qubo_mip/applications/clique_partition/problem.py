"""The problem, as the choice of the edges that lie within the parts."""

from collections.abc import Hashable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from qubo_mip.conflicts.problem import ConflictData, ConflictProblem
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.names import Entry, entries_under, heuristics
from qubo_mip.core.problem import Family
from qubo_mip.structures.tree.edges import EdgeSets

if TYPE_CHECKING:
    from qubo_mip.mip.formulated import Formulated


_entry = entries_under("qubo_mip.applications.clique_partition")


PARTITION = Family(
    "Edge clique partitioning",
    "qubo_mip.applications.clique_partition.driver",
    {"closure": Entry("qubo_mip.conflicts.formulations:pairs", "each chosen path must close")},
    {
        "mip": _entry("driver:solve_by_mip", "the formulation on a solver"),
        **heuristics(
            {
                "matching": _entry("driver:by_matching", "a maximum matching"),
                "greedy": _entry(
                    "driver:partition_greedily",
                    "large cliques or bi-cliques first, then a matching",
                ),
            }
        ),
    },
    {"lp": _entry("driver:lp_bound", "the LP of the formulation")},
    {},
)


class CliqueUnions(EdgeSets):
    """The sets of edges whose components are all cliques, or all complete bipartite graphs."""

    name = "edge clique partition"

    def __init__(self, graph: Any, bicliques: bool) -> None:
        super().__init__(graph.nodes, [(u, v) for u, v in graph.edges() if u != v])
        self.bicliques = bicliques

    def identity(self) -> tuple[Any, ...]:
        return "clique unions", self.bicliques, self.vertices, self.first, self.second

    def sides(self, x: Bits) -> tuple[Indices, Indices]:
        """For each vertex its component, and its side if that is bipartite."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        # In the double cover, the two sides of a bipartite component fall apart.
        u, v, size = self.first[x == 1], self.second[x == 1], self.vertices
        ends = np.concatenate([u, v]), size + np.concatenate([v, u])
        cover = coo_array((np.ones(2 * len(u)), ends), shape=(2 * size, 2 * size))
        own, twin = connected_components(cover, directed=False)[1].reshape(2, size)
        return np.minimum(own, twin).astype(np.int64), (own > twin).astype(np.int64)

    def fault(self, x: Bits) -> str | None:
        part, side = self.sides(x)
        members = np.bincount(part)
        right = np.bincount(part, side).astype(np.int64)
        edges = np.bincount(part[self.first[x == 1]], minlength=len(members))
        complete = right * (members - right) if self.bicliques else members * (members - 1) // 2
        kind = "complete bipartite" if self.bicliques else "a clique"
        return None if (edges == complete).all() else f"a component is not {kind}"

    def add_rows(self, model: Any, formulation: str | None, separated: bool) -> "Formulated":
        from qubo_mip.applications.clique_partition.rows import add_closure_rows

        return add_closure_rows(self, self.bicliques, model)


class EdgeCliquePartitionData(ConflictData):
    structure: CliqueUnions

    def __init__(self, graph: Any, bicliques: bool) -> None:
        if not hasattr(graph, "is_multigraph") or graph.is_directed() or graph.is_multigraph():
            raise InputError("expected an undirected networkx Graph without parallel edges")
        unions, self.vertices = CliqueUnions(graph, bicliques), list(graph.nodes)
        no_conflicts = np.empty((0, 2), np.int64)
        super().__init__(unions, np.ones(unions.size, np.int64), Fraction(1), no_conflicts, "max")
        self.family = PARTITION


class EdgeCliquePartition(ConflictProblem):
    """Partition the vertices of a networkx graph into cliques that hold the most edges.

    With `bicliques`, into complete bipartite subgraphs. A solution lists the edges within parts.

    >>> import networkx as nx
    >>> import qubo_mip as qm
    >>> problem = EdgeCliquePartition(nx.lollipop_graph(3, 2))
    >>> result = qm.solve(problem)
    >>> result.objective, problem.parts(result.solution)
    (4, [[0, 1, 2], [3, 4]])
    """

    _data: EdgeCliquePartitionData

    def __init__(self, graph: Any, bicliques: bool = False) -> None:
        self._data = EdgeCliquePartitionData(graph, bicliques)

    def parts(self, solution: Any) -> list[list[Hashable]]:
        """The vertices of each part."""
        self.evaluate(solution)
        parts: dict[int, list[Hashable]] = {}
        part_of = self._data.structure.sides(self._data.encode(solution))[0].tolist()
        for vertex, part in zip(self._data.vertices, part_of, strict=False):
            parts.setdefault(part, []).append(vertex)
        return list(parts.values())
