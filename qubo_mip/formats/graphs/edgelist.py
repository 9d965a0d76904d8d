"""Lists of edges "u v" or "u v weight": SNAP's files, and tables with or without a header."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import chain

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem
from qubo_mip.formats.graphs.questions import GraphFile, graph_problem, problem_named, unweighted
from qubo_mip.formats.matrices.cells import Cells, is_numeric, read_cells
from qubo_mip.formats.output import Output, delimited
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.spelling import all_spelled, is_number
from qubo_mip.qubo.problem import Qubo
from qubo_mip.qubo.terms import Terms

_TAILS = ("source", "from", "src", "tail", "u", "i", "row", "node1", "fromnodeid", "id1", "vertex1")
_HEADS = (
    "target",
    "to",
    "dst",
    "head",
    "v",
    "j",
    "col",
    "column",
    "node2",
    "tonodeid",
    "id2",
    "vertex2",
)
_NO_VALUE = re.compile(r"(?i:n/a|#.*!|#n/a)|NaN|NULL|-?inf")
_WEIGHTS = ("weight", "w", "value", "cost", "q")


def read(request: Request) -> Problem:
    graph = _of_plain_numbers(request) or _of_cells(read_cells(request))
    edges = graph.edges
    head = "" if request.content.startswith(b"PK") else request.text[:4096]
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
    if request.problem == "qubo":
        return Qubo(edges, sense=request.sense or "min")
    return graph_problem(graph, problem_named(request, head), request)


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


def has_header(cells: Cells) -> bool:
    names = _names(cells)
    return (
        bool(set(names) & set(_TAILS))
        and bool(set(names) & set(_HEADS))
        and (names[0] not in [row[0].lower() for row in cells.rows[1:]] or "source" in names)
    )


def _names(cells: Cells) -> list[str]:
    return [re.sub(r"[\s_]", "", name.lower()) for name in cells.rows[0]]


def _of_plain_numbers(request: Request) -> GraphFile | None:
    """The quick way, for a large file whose vertices are whole numbers."""
    if (
        len(request.content) < 100_000
        or request.content.startswith(b"PK")
        or b";" in request.content
    ):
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


def _of_cells(cells: Cells) -> GraphFile:
    names, rows = _names(cells), cells.rows
    if has_header(cells):
        tail, head, weight = (
            next((names.index(name) for name in known if name in names), None)
            for known in (_TAILS, _HEADS, _WEIGHTS)
        )
        others = [k for k, name in enumerate(names) if name and k not in (tail, head)]
        if weight is None and len(others) == 1 and is_numeric(rows[-1][others[0]]):
            weight = others[0]
        first_row = 1
    elif len(names) in (2, 3):
        tail, head, weight = 0, 1, 2 if len(names) == 3 else None
        is_header = not any(map(is_numeric, rows[0])) and len(rows) > 1
        first_row = int(is_header and all(is_numeric(row[-1]) for row in rows[1:]))
    else:
        raise cells.error('expected "u v", "u v weight", or a header with "source" and "target"', 0)
    assert tail is not None and head is not None
    words = [word for row in rows[first_row:] for word in (row[tail], row[head])]
    if "" in words:
        raise cells.error("an end of this edge is missing", first_row + words.index("") // 2)
    if not words:
        raise cells.error("no edge follows the header", 0)
    for k in (k for k, word in enumerate(words) if _NO_VALUE.fullmatch(word)):
        raise cells.error(f"{words[k]!r} marks a missing value, not a vertex", first_row + k // 2)
    edges = _numbered(words)
    if weight is not None:
        for k in (k for k in range(first_row, len(rows)) if not rows[k][weight]):
            raise cells.error("the weight of this edge is missing", k)
        table = cells.values(first_row, slice(weight, weight + 1))
        edges = replace(edges, whole=table.whole[:, 0], unit=table.unit)
    return GraphFile(edges, lambda message, k: cells.error(message, first_row + k))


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
