"""GraphML, read by networkx."""

from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ErrorString

from networkx.readwrite.graphml import GraphMLReader

from qubo_mip.core.errors import InputError
from qubo_mip.core.labels import check_distinct
from qubo_mip.core.problem import Problem
from qubo_mip.formats.graphs.attributes import graph_file, vertex_labels
from qubo_mip.formats.graphs.questions import graph_problem, problem_named
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.source import library_faults

_NAMESPACE = GraphMLReader.NS_GRAPHML


def read(request: Request) -> Problem:
    reader = GraphMLReader(force_multigraph=True)
    with library_faults(request.path, "readable GraphML"):
        networks = _parsed(reader, request)
        _check_nothing_is_lost(reader.xml, networks)
        _apply_defaults(reader, networks[0])
    name = problem_named(request, "")
    graph = graph_file(networks[0], vertex_labels(list(networks[0])), name, request)
    return graph_problem(graph, name, request)


def _parsed(reader: Any, request: Request) -> list[Any]:
    text = request.text.lstrip()
    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which are not read; write them out")
    try:
        return list(reader(string=text.replace("<graphml>", f'<graphml xmlns="{_NAMESPACE}">', 1)))
    except ParseError as error:
        above = request.text.count("\n", 0, len(request.text) - len(text))
        line = request.decoded.line_number(above + error.position[0])
        why = ErrorString(error.code)
        raise InputError(f"{request.path}, line {line}: not valid XML ({why})") from None


def _check_nothing_is_lost(root: Any, networks: list[Any]) -> None:
    """networkx passes over nested graphs, and merges what has the same id."""
    graphs, nodes, edges = (
        list(root.iter(f"{{{_NAMESPACE}}}{tag}")) for tag in ("graph", "node", "edge")
    )
    if len(graphs) != 1 or not networks:
        raise InputError(f"it must hold one GraphML graph, but holds {len(graphs)}")
    ids = [node.get("id") for node in nodes]
    if None in ids:
        raise InputError(f"node {ids.index(None) + 1} has no id")
    check_distinct(ids, "the nodes")
    declared = set(ids)
    for edge in edges:
        for end in ("source", "target"):
            if edge.get(end) not in declared:
                raise InputError(f"an edge has the {end} {edge.get(end)!r}, which is not a node")
    if len(edges) != networks[0].number_of_edges():
        raise InputError("two parallel edges have the same id")


def _apply_defaults(reader: Any, network: Any) -> None:
    keys, defaults = reader.find_graphml_keys(reader.xml)
    for key, value in defaults.items():
        for kind, members in (("node", network.nodes), ("edge", network.edges)):
            if keys[key]["for"] in (kind, "all", None):
                for attributes in members.values():
                    attributes.setdefault(keys[key]["name"], value)
