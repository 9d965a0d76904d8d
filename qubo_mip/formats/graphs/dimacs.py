"""DIMACS graphs, in text or binary, and the .gr files of the PACE challenge."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import compact
from qubo_mip.core.files import plain_suffix
from qubo_mip.core.problem import Problem
from qubo_mip.formats.graphs.questions import GraphFile, graph_problem, problem_named, unweighted
from qubo_mip.formats.output import Output, lines_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.decoding import read_text
from qubo_mip.formats.text.lines import Lines, quoted
from qubo_mip.formats.text.source import Source
from qubo_mip.qubo.terms import Terms

_COMMENTS = ("c", "C", "#", "%")
_HABITS = {
    ".clq": "clique",
    ".b": "clique",
    ".gph": "independent-set",
    ".mis": "independent-set",
    ".col": "colouring",
}


def read(request: Request) -> Problem:
    length = request.source.start.partition(b"\n")[0]
    habit = _HABITS.get(plain_suffix(request.path))
    if length.strip().isdigit() and len(length) < 12:
        end = len(length) + 1 + int(length)
        written = request.content[len(length) : end].replace(b"\x00", b" ")
        preamble = read_text(Source(request.path, written), _COMMENTS)
        graph = _binary(Lines(preamble, _COMMENTS), memoryview(request.content)[end:])
        name = problem_named(request, preamble.string, habit or "clique")
        return graph_problem(graph, name, request)
    lines = request.lines(_COMMENTS)
    labels, count = _header(lines)
    listed = lines.starting_with("e")
    weights = _vertex_weights(lines.starting_with("n"), labels)
    if lines.left:
        raise lines.error(f'expected "e u v", but found {quoted(lines.rest()[0])}', lines.position)
    graph = GraphFile(_edges(lines, listed, labels, count), listed.error, weights)
    return graph_problem(graph, problem_named(request, request.text, habit), request)


def read_pace(request: Request) -> Problem:
    lines = request.lines(_COMMENTS)
    graph = GraphFile(_edges(lines, lines, *_header(lines)), lines.error)
    return graph_problem(graph, problem_named(request, request.text, "vertex-cover"), request)


def write(output: Output) -> Iterable[str] | bytes:
    name, edges, weights = output.graph(weighted_edges=False)
    size = len(edges.labels)
    head = [f"c problem {name}\n", f"p edge {size} {len(edges.rows)}\n"]
    head += lines_of(("n", v, weight) for v, weight in enumerate(weights or (), 1))
    if plain_suffix(output.path) != ".b":
        return [*head, *(f"e {line}" for line in _edge_lines(edges))]
    starts = np.append(0, np.cumsum(np.arange(size) // 8 + 1))
    bits, preamble = np.zeros(8 * starts[-1], np.bool_), "".join(head).encode()
    low, high = np.sort([edges.rows, edges.columns], axis=0)
    bits[8 * starts[high] + low] = True
    return b"%d\n" % len(preamble) + preamble + np.packbits(bits).tobytes()


def write_pace(output: Output) -> Iterable[str]:
    name, edges, weights = output.graph()
    if weights is not None:
        raise output.refusal("weights on vertices")
    head = [f"c problem {name}\n"] * (name != "vertex-cover")
    return [*head, f"p td {len(edges.labels)} {len(edges.rows)}\n", *_edge_lines(edges)]


def _edge_lines(edges: Terms) -> Iterator[str]:
    return (
        f"{u + 1} {v + 1}\n"
        for u, v in zip(edges.rows.tolist(), edges.columns.tolist(), strict=True)
    )


def _header(lines: Lines) -> tuple[range, int]:
    lines.skip_title(keywords=("p", "e", "n"))
    words = lines.take('"p edge vertices edges"')
    if len(words) != 4 or words[0].lower() != "p" or words[1].lower() in ("cnf", "wcnf"):
        raise lines.error('expected "p edge vertices edges"')
    return range(1, lines.count(words[2], "vertices") + 1), lines.count(words[3], "edges")


def _edges(lines: Lines, listed: Lines, labels: range, count: int) -> Terms:
    """The header may count the lines, or the edges that are each listed in both directions."""
    found, form = listed.left, "u v weight" if len(listed.peek()) == 3 else "u v"
    table = listed.table(found, form, indices=2, allowed=labels)
    rows, columns = table.indices.T
    if found != count and count != len(np.unique(np.sort(table.indices) @ (len(labels), 1))):
        hint = "; is it truncated?" * (found < count)
        raise InputError(
            f"{lines.path}: the header declares {count} edges, but there are {found}{hint}"
        )
    if table.whole.shape[1]:
        return Terms(labels, rows, columns, table.whole[:, 0], table.unit)
    return unweighted(labels, rows, columns)


def _vertex_weights(listed: Lines, labels: range) -> tuple[Integers, Fraction] | None:
    """A vertex with no line "n v weight" weighs 1."""
    if not listed.left:
        return None
    table = listed.table(listed.left, "vertex weight", indices=1, allowed=labels)
    vertices, first_seen = np.unique(table.indices[:, 0], return_index=True)
    for repeat in np.setdiff1d(np.arange(len(table.indices)), first_seen)[:1].tolist():
        raise listed.error("this vertex already has a weight", repeat)
    whole = np.full(len(labels), table.unit.denominator, object)
    whole[vertices] = table.whole[first_seen, 0].astype(object) * table.unit.numerator
    return compact(whole), Fraction(1, table.unit.denominator)


def _binary(lines: Lines, body: memoryview) -> GraphFile:
    """Row i of the lower triangle takes i // 8 + 1 bytes, the highest bit first."""
    labels, count = _header(lines)
    weights = _vertex_weights(lines.starting_with("n"), labels)
    full, rest = divmod(len(labels), 8)
    if len(body) != (full + 1) * (4 * full + rest):
        raise InputError(
            f"{lines.path} is not as long as {len(labels)} vertices need; is it truncated?"
        )
    starts = 8 * np.append(0, np.cumsum(np.arange(len(labels)) // 8 + 1))
    places = np.flatnonzero(np.unpackbits(np.frombuffer(body, np.uint8)))
    rows = np.searchsorted(starts, places, side="right") - 1
    columns = places - starts[rows]
    if (columns > rows).any() or count not in (len(rows), 2 * len(rows)):
        raise InputError(
            f"{lines.path}: the header declares {count} edges, but there are {len(rows)}"
        )
    return GraphFile(unweighted(labels, rows, columns), lines.error, weights)
