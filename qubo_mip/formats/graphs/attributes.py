"""Graphs whose edges and vertices carry named attributes, as networkx keeps them."""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers
from qubo_mip.formats.graphs.edge_columns import COUNTERS, WEIGHTS, plain_name
from qubo_mip.formats.graphs.questions import WEIGHTED, WEIGHTED_VERTICES, GraphFile, unweighted
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.spelling import is_number
from qubo_mip.qubo.terms import Terms

_WHOLE = re.compile(r"0|-?[1-9]\d{0,17}", re.ASCII)

Attributes = Mapping[Any, Any]
Fault = Callable[[str, int], InputError]


def weighted_edges(
    edges: Terms, attributes: Sequence[Attributes], problem: str, error: Fault, request: Request
) -> Terms:
    """The edges with the weights among their attributes, if those matter to the problem."""
    if problem not in ("qubo", *WEIGHTED):
        return edges

    def edge(k: int) -> str:
        return f"the edge {edges.labels[edges.rows[k]]!r} {edges.labels[edges.columns[k]]!r}"

    if problem != "qubo":
        ends = np.sort([edges.rows, edges.columns], axis=0)
        first_seen = np.unique(ends[0] * len(edges.labels) + ends[1], return_index=True)[1]
        for k in np.setdiff1d(np.arange(len(attributes)), first_seen)[:1].tolist():
            request.note(f"{edge(k)} is listed again; parallel or opposite edges count once")
    name = _name_of_weight(attributes, error)
    if name is None:
        return edges
    if plain_name(name) != "weight":
        request.note(f"the attribute {name!r} is taken for the weight of an edge")
    whole, unit = _weights(attributes, name, edge, error, request)
    return replace(edges, whole=whole, unit=unit)


def graph_file(
    network: Any, labels: Sequence[Hashable], problem: str, request: Request
) -> GraphFile:
    """Of a networkx graph of any kind, whose vertices get these labels."""

    def error(message: str, _: int) -> InputError:
        return InputError(f"{request.path}: {message}")

    place = {vertex: k for k, vertex in enumerate(network)}
    listed = list(network.edges(data=True))
    ends = np.array([(place[u], place[v]) for u, v, _ in listed], np.int64).reshape(-1, 2)
    own = [attributes for _, _, attributes in listed]
    edges = weighted_edges(unweighted(labels, *ends.T), own, problem, error, request)
    if problem not in WEIGHTED_VERTICES:
        return GraphFile(edges, error)
    own = [attributes for _, attributes in network.nodes(data=True)]
    names = _names(own)
    name = _one_called("weight", names, error)
    if name is not None:
        weights = _weights(own, name, lambda k: f"the vertex {labels[k]!r}", error, request)
        return GraphFile(edges, error, weights)
    for name in [name for name in names if plain_name(name) in (*WEIGHTS, "weights")][:1]:
        request.note(f'the attribute {name!r} is passed over; vertices weigh their "weight", or 1')
    return GraphFile(edges, error)


def vertex_labels(names: Sequence[Hashable]) -> Sequence[Hashable]:
    """Whole numbers, if all the names spell one."""
    are_numbers = all(isinstance(name, str) and _WHOLE.fullmatch(name) for name in names)
    return [int(str(name)) for name in names] if are_numbers else names


def _names(attributes: Sequence[Attributes]) -> list[str]:
    return list(dict.fromkeys(name for own in attributes for name in own if isinstance(name, str)))


def _one_called(wanted: str, names: list[str], error: Fault) -> str | None:
    found = [name for name in names if plain_name(name) == wanted]
    if len(found) > 1:
        raise error(f"both {found[0]!r} and {found[1]!r} may be the weights; remove one", 0)
    return found[0] if found else None


def _name_of_weight(attributes: Sequence[Attributes], error: Fault) -> str | None:
    """As among the columns of a table: a usual name, or else the only attribute."""
    names = [name for name in _names(attributes) if plain_name(name) not in COUNTERS]
    for usual in WEIGHTS:
        if name := _one_called(usual, names, error):
            return name
    for name in names:
        for k in (k for k, own in enumerate(attributes) if _number(own.get(name)) is not None):
            if len(names) > 1:
                raise error(
                    f"the attribute {name!r} may hold the weights; call the attribute that does "
                    '"weight", or remove those that are numbers',
                    k,
                )
            return name
    return None


def _weights(
    attributes: Sequence[Attributes],
    name: str,
    owner: Callable[[int], str],
    error: Fault,
    request: Request,
) -> tuple[Integers, Fraction]:
    """A missing weight is 1, as in networkx."""
    values = [_number(own.get(name, 1)) for own in attributes]
    for k in (k for k, value in enumerate(values) if value is None):
        shown = str(attributes[k][name])[:40]
        raise error(f"the {name} of {owner(k)} is {shown!r}, not a finite number", k)
    missing = [k for k, own in enumerate(attributes) if name not in own]
    if missing:
        count = f"{len(missing)} of {len(attributes)}"
        request.note(f"{owner(missing[0])} has no {name!r}; those without ({count}) weigh 1")
    return exact_integers(values, lambda k: f"the {name} of {owner(k)}")


def _number(value: Any) -> int | Decimal | Fraction | None:
    """A float is the decimal that stood in the file. GML holds large numbers as text."""
    if isinstance(value, int | Fraction):
        return value
    text = str(value).strip()
    if _WHOLE.fullmatch(text):
        return int(text)
    return Decimal(text) if is_number(text) else None
