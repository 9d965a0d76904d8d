"""The fields of the problems on a graph whose edges have no weights."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from qubo_mip.applications.clique_partition.problem import (
    EdgeCliquePartition,
    EdgeCliquePartitionData,
)
from qubo_mip.applications.colouring import Colouring, ColouringData
from qubo_mip.applications.graph_input import VertexGraph
from qubo_mip.applications.stable.problems import VertexSetData, VertexSetProblem
from qubo_mip.bottleneck.bandwidth.problem import Bandwidth, BandwidthData
from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers, exact_number
from qubo_mip.core.problem import data_of
from qubo_mip.formats.own.binary import Fields, entries_in
from qubo_mip.formats.text.documents import label_in, label_out, number_in, number_out, numbers_out


def read_vertex_set(
    kind: Callable[[VertexGraph], VertexSetProblem],
    edges: Any,
    vertices: Any = (),
    weights: Any = None,
    offset: Any = 0,
) -> VertexSetProblem:
    problem = kind(_graph_in(edges, vertices, weights))
    data_of(problem).offset = exact_number(number_in(offset), "the offset")
    return problem


def vertex_set_fields(problem: VertexSetData) -> Fields:
    ends = problem.edges_and_loops()
    fields = _graph_out(problem.labels, *ends) | {
        "weights": numbers_out(problem.whole, problem.unit)
    }
    return fields | ({"offset": number_out(problem.offset)} if problem.offset else {})


def read_colouring(kind: type[Colouring], edges: Any, vertices: Any = ()) -> Colouring:
    return kind(_graph_in(edges, vertices))


def colouring_fields(problem: ColouringData) -> Fields:
    return _graph_out(problem.vertices, *problem.edges)


def read_bandwidth(edges: Any, vertices: Any = ()) -> Bandwidth:
    graph = _graph_in(edges, vertices)
    return Bandwidth(BandwidthData(graph.labels, graph.first, graph.second))


def bandwidth_fields(problem: BandwidthData) -> Fields:
    return _graph_out(list(problem.vertices), *problem.edges)


def read_edge_cliques(
    edges: Any, vertices: Any = (), bicliques: bool = False
) -> EdgeCliquePartition:
    import networkx as nx

    graph = nx.empty_graph(map(label_in, vertices))
    graph.add_edges_from((label_in(u), label_in(v)) for u, v in edges)
    return EdgeCliquePartition(graph, bool(bicliques))


def edge_clique_fields(problem: EdgeCliquePartitionData) -> Fields:
    unions = problem.structure
    return {"bicliques": unions.bicliques} | _graph_out(
        problem.vertices, unions.first, unions.second
    )


def _graph_in(edges: Any, vertices: Any, weights: Any = None) -> VertexGraph:
    entries = entries_in(vertices, [(u, v, 1) for u, v in edges])
    size = len(entries.labels)
    if weights is not None and not len(weights) == len(vertices) == size:
        raise InputError("weights go with the list of all the vertices, one each")
    whole, unit = exact_integers(
        [1] * size if weights is None else number_in(weights), lambda k: f"weight {k}"
    )
    return VertexGraph(entries.labels, entries.rows, entries.columns, whole, unit)


def _graph_out(vertices: Sequence[Hashable], first: Indices, second: Indices) -> Fields:
    labels = [label_out(label) for label in vertices]
    edges = [(labels[u], labels[v]) for u, v in zip(first.tolist(), second.tolist(), strict=True)]
    return {"vertices": labels, "edges": edges}
