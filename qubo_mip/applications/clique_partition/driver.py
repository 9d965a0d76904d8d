"""The algorithms for edge clique partitioning."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from qubo_mip.applications.clique_partition.problem import EdgeCliquePartitionData
from qubo_mip.conflicts import driver as conflicts
from qubo_mip.conflicts.bounds import named
from qubo_mip.conflicts.methods.mip import Mip
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.options import check_use
from qubo_mip.core.run import Run, halt_if_stopped
from qubo_mip.graphs.adjacency import simple_graph
from qubo_mip.graphs.cliques import partition_into_cliques
from qubo_mip.search.resuming import resume


def build(problem: EdgeCliquePartitionData, formulation: str | None, for_file: bool) -> Any:
    return conflicts.build(problem, "closure", for_file)


def lp_bound(problem: EdgeCliquePartitionData, run: Run) -> Fraction | float:
    return named.lp_bound(problem, run, "closure")


def solve(problem: EdgeCliquePartitionData, run: Run, start: Any) -> ConflictRecord:
    options, record = run.options, ConflictRecord(problem, run)
    method = record.method = options.method or "mip"
    check_use(options, with_formulation=["mip"], with_solver=["mip"])
    record.start_from([] if start is None else start)
    if resume(record, problem):
        return record
    with suppress(HaltedError), run.watched():
        problem.family.methods[method].load()(problem, record)
    return record


def solve_by_mip(problem: EdgeCliquePartitionData, record: ConflictRecord) -> None:
    partition_greedily(problem, record)
    if not record.done:
        Mip(record, "closure").solve(record.run.options.solver or "highs")


def by_matching(problem: EdgeCliquePartitionData, record: ConflictRecord) -> None:
    x = np.zeros(len(record.costs), np.int8)
    _match(_numbered(problem), x)
    record.offer(x)


def partition_greedily(problem: EdgeCliquePartitionData, record: ConflictRecord) -> None:
    """Algorithms 3.1 (with p = 3) and 3.2, each part grown greedily."""
    unions, graph = problem.structure, _numbered(problem)
    if unions.bicliques:
        x = np.zeros(unions.size, np.int8)
        while graph.number_of_edges():
            left, right = max((_biclique_at(graph, v) for v in graph), key=_edge_count)
            x[[graph[u][v]["number"] for u in left for v in right]] = 1
            graph.remove_nodes_from(left | right)
    else:
        simple = simple_graph(unions.vertices, unions.first, unions.second)
        clique_of = partition_into_cliques(simple, least_size=3)
        x = (clique_of[unions.first] == clique_of[unions.second]).astype(np.int8)
        record.offer(x)
        # No triangle is left, and there a maximum matching is the best partition.
        graph.remove_nodes_from(np.flatnonzero(np.bincount(clique_of)[clique_of] > 1).tolist())
        _match(graph, x)
    record.offer(x)


def _numbered(problem: EdgeCliquePartitionData) -> Any:
    unions, graph = problem.structure, nx.Graph()
    ends = zip(unions.first.tolist(), unions.second.tolist(), range(unions.size), strict=True)
    graph.add_weighted_edges_from(ends, weight="number")
    return graph


def _match(graph: Any, x: Bits) -> None:
    for component in nx.connected_components(graph):
        halt_if_stopped()
        for u, v in nx.max_weight_matching(nx.Graph(graph.subgraph(component)), True):
            x[graph[u][v]["number"]] = 1


def _biclique_at(graph: Any, root: int) -> tuple[set[int], set[int]]:
    """Begin with the root's star, and add to the root's side whoever keeps most of the other."""
    halt_if_stopped()
    left, right = {root}, set(graph[root])
    best = left, right
    while candidates := {w for v in right for w in graph[v]} - left:
        newest = max(sorted(candidates), key=lambda w: len(right.intersection(graph[w])))
        left, right = left | {newest}, right.intersection(graph[newest])
        best = max(best, (left, right), key=_edge_count)
    return best


def _edge_count(biclique: tuple[set[int], set[int]]) -> int:
    return len(biclique[0]) * len(biclique[1])
