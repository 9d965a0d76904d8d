"""Knapsacks with conflicts, in the AMPL data form of Bettinelli, Cacchiani and Malaguti."""

import re
from collections.abc import Iterable

import numpy as np

from qubo_mip.conflicts.problem import ConflictData, ConflictProblem
from qubo_mip.core.arrays import FREE
from qubo_mip.formats.output import Output, knapsack_of, lines_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import Lines, quoted
from qubo_mip.formats.text.spelling import all_spelled
from qubo_mip.graphs.adjacency import edges_of
from qubo_mip.structures.linear.structure import Knapsack


def read(request: Request) -> ConflictProblem:
    lines = request.lines(as_cells=False)
    size = lines.count(_statement(lines, r"paramn:=([^;]*);?", "param n := ITEMS"), "items")
    capacity = lines.number(_statement(lines, r"paramc:=([^;]*);?", "param c := CAPACITY"))
    _statement(lines, r"(param:v:pw:=)", "param : V : p w :=")
    items = lines.table(size, "item profit weight", indices=1, allowed=range(size))
    _statement(lines, "(;)", ";")
    numbers, place = np.unique(items.indices[:, 0], return_index=True)
    if len(numbers) < size:
        repeat = int(np.setdiff1d(np.arange(size), place)[0])
        raise lines.error("this item was already given", items.first_line + repeat)

    _statement(lines, r"(sete:=)", "set E :=")
    listed = lines.table(lines.before(";"), "item item", indices=2, allowed=range(size))
    _statement(lines, "(;)", ";")
    lines.finish()
    for k in np.flatnonzero(listed.indices[:, 0] == listed.indices[:, 1])[:1]:
        raise lines.error("the conflict pairs an item with itself", listed.first_line + k)

    profits, weights = items.whole[place].T
    knapsack = Knapsack(range(size), [items.unit * w for w in weights.tolist()], capacity, False)
    return ConflictProblem(
        ConflictData(knapsack, profits, items.unit, listed.indices, request.sense or "max")
    )


def _statement(lines: Lines, pattern: str, form: str) -> str:
    """The group of `pattern` in the next line, whose spaces and case do not count."""
    words = lines.take(f'"{form}"')
    match = re.fullmatch(pattern, "".join(words).lower())
    if match is None:
        raise lines.error(f'expected "{form}", but found {quoted(" ".join(words))}')
    return match[1]


def write(output: Output) -> Iterable[str]:
    problem = output.data
    if not isinstance(problem, ConflictData) or (problem.partial != FREE).any():
        raise output.refusal()
    weights, capacity = knapsack_of(output, problem.structure)
    output.check_kept("max")
    profits = all_spelled(-problem.whole, problem.unit)
    head = [f"param n := {len(weights)};", f"param c := {capacity};", "param : V : p w :="]
    items = zip(range(len(weights)), profits, weights, strict=True)
    pairs = np.transpose(edges_of(problem.graph))
    return lines_of([*zip(head), *items, [";"], ["set E :="], *pairs.tolist(), [";"]])
