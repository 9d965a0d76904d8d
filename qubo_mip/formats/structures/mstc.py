"""Spanning trees with conflicts: the .gcc files of Samer and Urrutia, the .cms of Carrabs et al."""

from collections.abc import Iterable

import numpy as np

from qubo_mip.conflicts.problem import ConflictData, ConflictProblem
from qubo_mip.core.arrays import FREE, Indices
from qubo_mip.core.files import plain_suffix
from qubo_mip.formats.output import Output, lines_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import Lines, Table
from qubo_mip.formats.text.spelling import all_spelled
from qubo_mip.graphs.adjacency import edges_of
from qubo_mip.structures.tree.structure import SpanningTree, with_keys


def read(request: Request) -> ConflictProblem:
    lines = request.lines()
    vertices, size, count = (lines.counts(name)[0] for name in ("vertices", "edges", "conflicts"))
    edges = lines.table(size, "u v weight", indices=2, allowed=range(vertices))
    # A .cms file lists each conflict in both orders, but its header counts it once.
    doubled = lines.left > count
    listed = lines.table(count * (1 + doubled), "u1 v1 u2 v2", indices=4, allowed=range(vertices))
    lines.finish()
    pairs = _edge_numbers(lines, edges, listed, vertices)
    distinct = len(np.unique(np.sort(pairs, axis=1), axis=0))
    if distinct > count:
        raise lines.error(f"the file has {distinct} conflicts, but its header declares {count}")
    if ".cms" in request.path.name.lower() and distinct < count and not doubled:
        raise lines.error(f"the file ends after {distinct} of {count} conflicts; is it truncated?")

    tree = SpanningTree(range(vertices), with_keys(edges.indices.tolist()))
    return ConflictProblem(
        ConflictData(tree, edges.whole[:, 0], edges.unit, pairs, request.sense or "min")
    )


def _edge_numbers(lines: Lines, edges: Table, listed: Table, vertices: int) -> Indices:
    def keys(ends: Indices) -> Indices:
        return ends.min(axis=1) * vertices + ends.max(axis=1)

    known, ends = keys(edges.indices), listed.indices.reshape(-1, 2)
    order = np.argsort(known, kind="stable")
    low, high = (np.searchsorted(known[order], keys(ends), side) for side in ("left", "right"))
    for k in np.flatnonzero(high - low != 1)[:1]:
        fault = "is not in the graph" if high[k] == low[k] else "is listed more than once"
        message = f"the conflict names the edge {ends[k, 0]} {ends[k, 1]}, which {fault}"
        raise lines.error(message, listed.first_line + k // 2)
    pairs = order[low].reshape(-1, 2)
    for k in np.flatnonzero(pairs[:, 0] == pairs[:, 1])[:1]:
        raise lines.error("the conflict pairs an edge with itself", listed.first_line + k)
    return pairs


def write(output: Output) -> Iterable[str]:
    problem = output.data
    if not isinstance(problem, ConflictData) or not isinstance(problem.structure, SpanningTree):
        raise output.refusal()
    tree = problem.structure
    ends = np.stack([tree.first, tree.second], axis=1)
    conflicts = np.transpose(edges_of(problem.graph))
    if len(np.unique(np.sort(ends), axis=0)) < len(ends) or (problem.partial != FREE).any():
        raise output.refusal("parallel or fixed edges")
    output.check_kept("min")
    costs = all_spelled(problem.whole, problem.unit)
    listed = ends[conflicts].reshape(-1, 4)
    if plain_suffix(output.path) == ".cms":
        listed = np.concatenate([listed, np.roll(listed, 2, axis=1)])
    edges = ((*pair, cost) for pair, cost in zip(ends.tolist(), costs, strict=True))
    return lines_of([[tree.vertices], [tree.size], [len(conflicts)], *edges, *listed.tolist()])
