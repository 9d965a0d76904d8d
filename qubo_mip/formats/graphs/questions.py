"""What can be asked of a graph or a matrix, as `--problem` names it."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from qubo_mip.applications.clique_partition.problem import EdgeCliquePartition
from qubo_mip.applications.clustering import Balancing
from qubo_mip.applications.colouring import CliqueCover, Colouring
from qubo_mip.applications.graph_input import VertexGraph
from qubo_mip.applications.maxcut import MaxCut
from qubo_mip.applications.partition import KPartition
from qubo_mip.applications.stable.problems import IndependentSet, MaxClique, VertexCover
from qubo_mip.bottleneck.bandwidth.problem import Bandwidth, BandwidthData
from qubo_mip.core.arrays import Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.mirroring import is_rounding
from qubo_mip.core.problem import Problem
from qubo_mip.formats.request import Request
from qubo_mip.formats.table import GRAPH_PROBLEMS
from qubo_mip.qubo.terms import Terms

CLASS_OF: dict[str, type[VertexCover | IndependentSet | MaxClique | Colouring]] = {
    "vertex-cover": VertexCover,
    "independent-set": IndependentSet,
    "clique": MaxClique,
    "colouring": Colouring,
    "clique-cover": CliqueCover,
}
"""The problems for which an edge has no weight."""
WEIGHTED = ("maxcut", "balancing", "k-partition")
WEIGHTED_VERTICES = ("vertex-cover", "independent-set", "clique")


@dataclass(frozen=True)
class GraphFile:
    edges: Terms
    error: Callable[[str, int], InputError]
    """For a fault in the edge of this number."""
    vertex_weights: tuple[Integers, Fraction] | None = None


def unweighted(labels: Sequence[Hashable], first: Indices, second: Indices) -> Terms:
    return Terms(labels, first, second, np.ones(len(first), np.int64), Fraction(1))


def problem_named(request: Request, head: str, default: str | None = None) -> str:
    """What the user asks; else what a comment of the file says; else the format's habit."""
    comment = re.search(r"(?im)^[c#%] problem:? ([a-z-]+)[ \t]*$", head.lstrip()[:4096])
    noted = comment[1].lower() if comment and comment[1].lower() in GRAPH_PROBLEMS else None
    name = request.problem or noted or default
    if name is None:
        raise InputError(
            f"{request.path} holds a graph: say what to ask of it with --problem "
            f"(in Python, problem=), one of {', '.join(GRAPH_PROBLEMS)}"
        )
    return name


def graph_problem(graph: GraphFile, name: str, request: Request) -> Problem:
    edges = graph.edges
    if name in CLASS_OF:
        weights = graph.vertex_weights or (np.ones(len(edges.labels), np.int64), Fraction(1))
        given = VertexGraph(edges.labels, edges.rows, edges.columns, *weights)
        return CLASS_OF[name](given, **request.settings)
    if name == "bandwidth":
        return Bandwidth(BandwidthData(edges.labels, edges.rows, edges.columns))
    if name == "edge-clique-partition":
        import networkx as nx

        network = nx.empty_graph(edges.labels)
        ends = zip(edges.rows.tolist(), edges.columns.tolist(), strict=True)
        network.add_edges_from((edges.labels[u], edges.labels[v]) for u, v in ends)
        return EdgeCliquePartition(network)
    edges = _each_once(graph)
    if name == "k-partition":
        return KPartition(edges, request.settings.get("k", 3))
    return Balancing(edges) if name == "balancing" else MaxCut(edges, sense=request.sense or "max")


def _each_once(graph: GraphFile) -> Terms:
    """An edge that is listed again, in either direction, counts once if it weighs the same."""
    edges = graph.edges
    low, high = np.sort([edges.rows, edges.columns], axis=0)
    keys = low * len(edges.labels) + high
    _, first_seen, pair = np.unique(keys, return_index=True, return_inverse=True)
    differing = np.flatnonzero(edges.whole != edges.whole[first_seen[pair]])
    if len(differing):
        values = to_floats(edges.whole, edges.unit)
        first = values[first_seen[pair[differing]]]
        differing = differing[~is_rounding(values[differing], first, np.abs(values).max())]
    for k in differing[:1].tolist():
        u, v = edges.labels[edges.rows[k]], edges.labels[edges.columns[k]]
        raise graph.error(f"the edge {u} {v} was already given with another weight", k)
    return replace(
        edges,
        rows=edges.rows[first_seen],
        columns=edges.columns[first_seen],
        whole=edges.whole[first_seen],
    )
