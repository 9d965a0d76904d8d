"""GML, read by networkx."""

import re
from typing import Any

import networkx as nx

from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem
from qubo_mip.formats.graphs.attributes import graph_file, vertex_labels
from qubo_mip.formats.graphs.questions import graph_problem, problem_named
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.source import library_faults

_TEXT_OR_NUMBER = re.compile(r'"[^"]*"|#.*|(?<![\w.+-])([+-]?\d+)(?=[eE][+-]?\d)')
_BARE_EXPONENT = re.compile(r"\d[eE][+-]?\d")
_NUMPY_SCALAR = re.compile(r"(?m)(?<= )NP\.FLOAT\d+\((\S+)\)$")
_OPENING = re.compile(r'"[^"]*"|#.*|\b(graph\s*\[)')
_POSITION = re.compile(r" at \((\d+), \d+\)$")


def read(request: Request) -> Problem:
    """The labels are those of the nodes if each has its own, and otherwise their ids."""
    with library_faults(request.path, "readable GML"):
        network = _parsed(request)
    named = [label for _, label in network.nodes(data="label")]
    is_named = all(isinstance(label, str | int) for label in named)
    own = named if is_named and len(set(named)) == len(named) else list(network)
    name = problem_named(request, request.text)
    return graph_problem(graph_file(network, vertex_labels(own), name, request), name, request)


def _parsed(request: Request) -> Any:
    text = _NUMPY_SCALAR.sub(r"\1", request.text)  # networkx writes these, but cannot read them
    if _BARE_EXPONENT.search(text):  # networkx takes 1e-05 for 1, and an attribute e of -5
        text = _TEXT_OR_NUMBER.sub(lambda found: found[0] + ".0" * bool(found[1]), text)
    # Many files repeat an edge without saying that they are multigraphs.
    text = _OPENING.sub(lambda found: found[0] + " multigraph 1 " * bool(found[1]), text)
    try:
        return nx.parse_gml(text, label=None)
    except nx.NetworkXError as error:
        why = str(error).partition("\n")[0]
        if not (position := _POSITION.search(why)):
            raise InputError(f"{request.path} is not readable GML: {why[:200]}") from None
        line = request.decoded.line_number(min(int(position[1]), text.rstrip().count("\n") + 1))
        why = why[: min(position.start(), 100)]
        raise InputError(f"{request.path}, line {line}: not valid GML ({why})") from None
