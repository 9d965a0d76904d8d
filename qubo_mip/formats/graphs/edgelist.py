"""Lists of edges "u v" or "u v weight": SNAP's files, and tables with or without a header."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import chain

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem
from qubo_mip.formats.graphs.attributes import Fault, weighted_edges
from qubo_mip.formats.graphs.edge_columns import layout_of, read_table
from qubo_mip.formats.graphs.edge_dicts import has_edge_dicts, read_edge_dicts
from qubo_mip.formats.graphs.questions import (
    WEIGHTED,
    GraphFile,
    graph_problem,
    problem_named,
    unweighted,
)
from qubo_mip.formats.matrices.cells import Cells
from qubo_mip.formats.output import Output, delimited
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.spelling import all_spelled, is_number, is_numeric
from qubo_mip.qubo.problem import Qubo
from qubo_mip.qubo.terms import Terms

_EDGE_OR_COMMENT = re.compile(r"(?m)^(%\w+)[ \t,;]+\w+([ \t,;]+(\{.*\}|[-+.\deE]+))?[ \t]*$")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]000")
_NO_VALUE = re.compile(r"(?i:n/a|#.*!|#n/a)|NaN|NULL|-?inf")


def read(request: Request) -> Problem:
    head = "" if request.is_archive else request.text.lstrip()[:4096]
    name = problem_named(request, head)
    is_weighted = name in ("qubo", *WEIGHTED)
    if not request.is_archive and has_edge_dicts(request.text):
        return _problem(_of_dicts(request, name), name, request)
    graph = _of_plain_numbers(request) or _of_cells(read_table(request), is_weighted)
    edges = graph.edges
    if len(edges.rows) > 1 and all(type(label) is int for label in edges.labels):
        size, count = edges.labels[edges.rows[0]], edges.labels[edges.columns[0]]
        ends = np.array(edges.labels)[np.append(edges.rows[1:], edges.columns[1:])]
        has_header = bool(re.search(r"(?im)^\W*(source|from)", head))
        if count == len(edges.rows) - 1 and ends.max() <= size and not has_header:
            raise graph.error(
                'this may be an edge, or the numbers of vertices and edges; put "source target" '
                'above an edge, or "p td" before the numbers',
                0,
            )
    return _problem(graph, name, request)


def _problem(graph: GraphFile, name: str, request: Request) -> Problem:
    if not request.is_archive and (marked := _EDGE_OR_COMMENT.search(request.text)):
        line = request.decoded.line_number(request.text.count("\n", 0, marked.start()) + 1)
        request.note(f"line {line} may be an edge of {marked[1]}, but is taken for a comment")
    if name == "qubo":
        return Qubo(graph.edges, sense=request.sense or "min")
    return graph_problem(graph, name, request)


def write(output: Output) -> Iterable[str]:
    name, edges, weights = output.graph(weighted_edges=True)
    if weights is not None:
        raise output.refusal("weights on vertices")
    if len(np.union1d(edges.rows, edges.columns)) < len(edges.labels) or not len(edges.rows):
        raise output.refusal("vertices without an edge")
    labels = [str(label) for label in edges.labels]
    if len(set(labels)) < len(labels) or not all(
        re.fullmatch(r"\w[\w.-]*", label) for label in labels
    ):
        labels = [str(v) for v in range(len(labels))]
    columns = [[labels[v] for v in end.tolist()] for end in (edges.rows, edges.columns)]
    columns += [all_spelled(edges.whole, edges.unit)] * (name == "maxcut")
    rows = chain([["source", "target", "weight"][: len(columns)]], zip(*columns, strict=True))
    return [f"# problem {name}\n", delimited(rows, output.path)]


def _of_plain_numbers(request: Request) -> GraphFile | None:
    """The quick way, for a large file whose vertices are whole numbers."""
    if request.is_archive or len(request.text) < 100_000 or ";" in request.text:
        return None
    lines = request.lines(comments=("#", "%"))
    names = ["source", "target", "weight"][: len(lines.peek())]
    if [word.lower() for word in lines.peek()] == names:
        lines.take("the header")
    if len(lines.peek()) not in (2, 3) or not all(map(is_numeric, lines.peek())):
        return None
    try:
        form = "u v weight" if len(lines.peek()) == 3 else "u v"
        table = lines.table(lines.left, form, indices=2, allowed=range(10**15))
    except InputError:
        return None
    labels, places = np.unique(table.indices, return_inverse=True)
    edges = unweighted(labels.tolist(), *places.reshape(-1, 2).T)
    if table.whole.shape[1]:
        edges = replace(edges, whole=table.whole[:, 0], unit=table.unit)
    return GraphFile(edges, lambda message, k: lines.error(message, table.first_line + k))


def _of_dicts(request: Request, problem: str) -> GraphFile:
    lines, words, attributes = read_edge_dicts(request.decoded)
    edges = _checked_ends(words, lines.error)
    return GraphFile(weighted_edges(edges, attributes, problem, lines.error, request), lines.error)


def _of_cells(cells: Cells, is_weighted: bool) -> GraphFile:
    rows = cells.rows
    first_row, tail, head, weight = layout_of(cells, is_weighted)
    words = [word for row in rows[first_row:] for word in (row[tail], row[head])]
    if not words:
        raise cells.error("no edge follows the header", 0)

    def error(message: str, edge: int) -> InputError:
        return cells.error(message, first_row + edge)

    edges = _checked_ends(words, error)
    if weight is not None:
        for k in (k for k in range(first_row, len(rows)) if not rows[k][weight]):
            raise cells.error("the weight of this edge is missing", k)
        table = cells.values(first_row, slice(weight, weight + 1))
        edges = replace(edges, whole=table.whole[:, 0], unit=table.unit)
    return GraphFile(edges, error)


def _checked_ends(words: list[str], error: Fault) -> Terms:
    """The edges whose ends these words are, in turn."""
    if "" in words:
        raise error("an end of this edge is missing", words.index("") // 2)
    for k in (k for k, word in enumerate(words) if _NO_VALUE.fullmatch(word)):
        raise error(f"{words[k]!r} marks a missing value, not a vertex", k // 2)
    edges = _numbered(words)
    if len(edges.labels) < len(set(words)):  # two spellings count as one number
        for k in (k for k, word in enumerate(words) if _THOUSANDS.fullmatch(word)):
            raise error(
                f"the vertex {words[k]} may have a thousands mark; write it without", k // 2
            )
    return edges


def _numbered(words: list[str]) -> Terms:
    """The labels are whole numbers if all can be, and then in rising order."""
    label_of: dict[str, Hashable] = {word: word for word in words}
    labels: list[Hashable] = list(label_of)
    if all(is_number(word.replace(",", ".")) for word in label_of):
        value = {word: Decimal(word.replace(",", ".")) for word in label_of}
        if all(abs(number) < 10**18 and number == int(number) for number in value.values()):
            label_of = {word: int(number) for word, number in value.items()}
            labels = [int(number) for number in sorted(set(value.values()))]
    place = {label: k for k, label in enumerate(labels)}
    ends = np.array([place[label_of[word]] for word in words], np.int64)
    return unweighted(labels, ends[::2], ends[1::2])
