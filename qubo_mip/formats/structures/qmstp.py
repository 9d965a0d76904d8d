"""The quadratic spanning tree files of Cordone and Passeri, which are AMPL data."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from qubo_mip.bottleneck.problem import BottleneckProblem, MatrixBottleneckData
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.problem import Problem
from qubo_mip.formats.output import Output, lines_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import Lines, quoted
from qubo_mip.formats.text.spelling import all_spelled
from qubo_mip.quadratic.problem import QuadraticData, QuadraticProblem
from qubo_mip.structures.pair_costs import LARGEST_MATRIX, PairCosts
from qubo_mip.structures.tree.structure import SpanningTree


def read(request: Request) -> Problem:
    lines = request.lines(as_cells=False)
    words = _words(lines)
    (vertices,), (size,) = (_counts(lines, words, f"param {name}", 1) for name in "nm")
    if max(vertices, size) > LARGEST_MATRIX:
        raise lines.error(f"the graph is over the limit of {LARGEST_MATRIX} vertices or edges")
    ends = _counts(lines, words, "set edges", 2 * size)
    edges = list(zip(ends[::2], ends[1::2], strict=True))
    number = {frozenset(edge): k for k, edge in enumerate(edges)}
    for k, (u, v) in enumerate(edges):
        if number[frozenset((u, v))] != k or not 1 <= min(u, v) <= max(u, v) <= vertices:
            raise lines.error(
                f"the edges must be distinct, between the vertices 1..{vertices}; ({u},{v}) is not"
            )

    entries: dict[int, Fraction] = {}
    for title, width in (("param c", 3), ("param q", 5)):
        for *pair, value in _statement(lines, words, title, width):
            named = [
                frozenset(lines.count(w, "a vertex") for w in pair[k : k + 2])
                for k in (0, width - 3)
            ]
            if not all(edge in number for edge in named):
                raise lines.error(f"[{','.join(pair)}] names an edge that is not in the graph")
            place = number[named[0]] * size + number[named[1]]
            entries[place] = entries.get(place, 0) + lines.number(value)
    if next(words, "end") != "end":
        raise lines.error('expected "end"')

    whole, unit = exact_integers(list(entries.values()), lambda _: "a cost")
    Q = np.zeros((size, size), whole.dtype)
    Q.flat[list(entries)] = whole
    tree = SpanningTree(range(1, vertices + 1), edges)
    sense = request.sense or "min"
    if request.problem == "qbst":
        return BottleneckProblem(MatrixBottleneckData(tree, Q * unit, "q", sense))
    return QuadraticProblem(QuadraticData(tree, PairCosts.of_matrix(Q), unit, sense))


def _words(lines: Lines) -> Iterator[str]:
    """Brackets and commas only separate."""
    while lines.left:
        yield from re.findall(r":=|;|[^\s,;:()\[\]]+", " ".join(lines.take("")).lower())


def _statement(lines: Lines, words: Iterator[str], title: str, width: int) -> Iterator[list[str]]:
    """The entries, of `width` words each, between "title :=" and ";"."""
    found = " ".join(next(words, "") for _ in range(3))
    if found != f"{title} :=":
        raise lines.error(f'expected "{title} :=", but found {quoted(found.strip())}')
    entry: list[str] = []
    for word in words:
        if word == ";" and not entry:
            return
        entry.append(word)
        if len(entry) == width:
            yield entry
            entry = []
    raise lines.error(f'the file ends within "{title}"; is it truncated?')


def _counts(lines: Lines, words: Iterator[str], title: str, count: int) -> list[int]:
    found = [lines.count(word, title) for (word,) in _statement(lines, words, title, 1)]
    if len(found) != count:
        raise lines.error(f'"{title}" should hold {count} numbers, not {len(found)}')
    return found


def write(output: Output) -> Iterable[str]:
    problem = output.data
    if not isinstance(problem, QuadraticData) or not isinstance(problem.structure, SpanningTree):
        raise output.refusal()
    tree = problem.structure
    ends = np.stack([tree.first, tree.second], axis=1) + 1
    if len(np.unique(np.sort(ends), axis=0)) < len(ends):
        raise output.refusal("parallel edges")
    output.check_kept("min", problem.offset)
    edges = [f"{u},{v}" for u, v in ends.tolist()]
    Q = problem.pair_costs.block(slice(None), slice(None))
    costs = [all_spelled(row, problem.unit) for row in Q]
    pairs = [(e, f) for e, f in np.argwhere(Q).tolist() if e != f]
    return lines_of(
        [
            ["param n :=", tree.vertices, ";"],
            ["param m :=", tree.size, ";"],
            ["set Edges :=", *(f"({edge})" for edge in edges), ";"],
            ["param c :=", *(f"[{edge}] {costs[e][e]}" for e, edge in enumerate(edges)), ";"],
            ["param q :=", *(f"[{edges[e]},{edges[f]}] {costs[e][f]}" for e, f in pairs), ";"],
            ["end;"],
        ]
    )
