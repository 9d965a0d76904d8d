"""The random conflict problems of Zhang 2.6 and 7.3.3."""

import math
from fractions import Fraction

import numpy as np

from qubo_mip.conflicts.heuristics.starts import cheapest_point
from qubo_mip.conflicts.heuristics.walk import DESCENT, Walker
from qubo_mip.conflicts.problem import ConflictData, ConflictProblem
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import Indices
from qubo_mip.core.options import check_whole
from qubo_mip.core.run import Run
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.tree.structure import SpanningTree

_MOST = 50_000_000


def mstc_type_1(
    random: np.random.Generator, vertices: int, edges: int, conflicts: int
) -> ConflictProblem:
    """A connected graph with costs in 0..500, and conflicts drawn evenly from all pairs."""
    tree = random_graph(random, vertices, edges)
    pairs = _distinct_pairs(random, edges, conflicts, "conflicts")
    return ConflictProblem(
        ConflictData(tree, random.integers(501, size=edges), Fraction(1), pairs, "min")
    )


def mstc_type_2(
    random: np.random.Generator, vertices: int, edges: int, conflicts: int
) -> ConflictProblem:
    """As type 1, less the conflicts that a descent on the violations from a random tree leaves."""
    tree = random_graph(random, vertices, edges)
    pairs = _distinct_pairs(random, edges, conflicts, "conflicts")
    free_of_charge = ConflictData(tree, np.zeros(edges, np.int64), Fraction(1), pairs, "min")
    record = ConflictRecord(free_of_charge, Run())
    walker = Walker(record)
    start = cheapest_point(record, walker.core, random.random(edges))
    assert start is not None
    walker.x = start
    kept = pairs[~walker.walk(DESCENT, edges * vertices)[pairs].all(axis=1)]
    return ConflictProblem(
        ConflictData(tree, random.integers(501, size=edges), Fraction(1), kept, "min")
    )


def apc(random: np.random.Generator, size: int, conflicts: int) -> ConflictProblem:
    """Costs in 100..200. Of the conflicts drawn, those within a row or column are dropped."""
    check_whole("size", size, 0, math.isqrt(_MOST))
    cells = Assignment([(row, column) for row in range(size) for column in range(size)])
    pairs = _distinct_pairs(random, size**2, conflicts, "conflicts")
    return ConflictProblem(
        ConflictData(cells, random.integers(100, 201, size**2), Fraction(1), pairs, "min")
    )


def random_graph(random: np.random.Generator, vertices: int, edges: int) -> SpanningTree:
    """A random tree and further random edges."""
    check_whole("vertices", vertices, 1, _MOST)
    check_whole("edges", edges, vertices - 1, min(math.comb(vertices, 2), _MOST))
    name = random.permutation(vertices).tolist()
    ends = [sorted((name[v], name[random.integers(v)])) for v in range(1, vertices)]
    ends += _distinct_pairs(random, vertices, edges, "edges").tolist()
    return SpanningTree(range(vertices), sorted(list(dict.fromkeys(map(tuple, ends)))[:edges]))


def _distinct_pairs(random: np.random.Generator, size: int, count: int, name: str) -> Indices:
    """Rows (low, high), found from their ranks high (high - 1) / 2 + low."""
    check_whole(name, count, 0, min(math.comb(size, 2), _MOST))
    rank = random.choice(math.comb(size, 2), count, replace=False).astype(np.int64)
    triangular = np.cumsum(np.arange(size))
    high = np.searchsorted(triangular, rank, "right")
    return np.stack([rank - triangular[high - 1], high], axis=1)
