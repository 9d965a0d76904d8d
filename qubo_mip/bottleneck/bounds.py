"""Lower bounds, and the linear bottleneck problem on which they rest."""

import math
from fractions import Fraction

import numpy as np

from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.conflicts.propagation import no_conflicts, propagate
from qubo_mip.core.arrays import FREE, Floats
from qubo_mip.core.errors import InputError
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import Run
from qubo_mip.core.sorting import sort_by
from qubo_mip.graphs.adjacency import adjacency
from qubo_mip.structures.base import Shape
from qubo_mip.structures.operations import PENDING
from qubo_mip.structures.tree.structure import SpanningTree


def gilmore_lawler_bound(problem: BottleneckData, run: Run) -> Fraction | float:
    record = BottleneckRecord(problem, run)
    raise_by_gilmore_lawler(record, run)
    return record.lower


def raise_by_gilmore_lawler(record: BottleneckRecord, run: Run) -> None:
    levels = element_levels(record.problem, run)
    record.claim(_bottleneck(record.structure.shape(), levels, -1), "the Gilmore-Lawler bound")


def element_levels(problem: BottleneckData, run: Run) -> Floats:
    """For each element, a level that no solution with it is below (Zhang, Lemma 19 and 7.4)."""
    shape, levels = problem.structure.shape(), problem.pair_costs.diagonal()
    alone = levels.copy()
    for e in range(len(levels)):
        if not run.stop:
            levels[e] = _bottleneck(shape, np.maximum(problem.row(e), alone), e)
    return levels


def tree_of(problem: BottleneckData) -> SpanningTree:
    if not isinstance(problem.structure, SpanningTree):
        raise InputError("this bound is for plain spanning trees; use gilmore-lawler")
    return problem.structure


def star_bound(problem: BottleneckData, run: Run) -> Fraction | float:
    """Zhang (5.1): among three or more vertices, any two have distinct tree edges."""
    record, tree = BottleneckRecord(problem, run), tree_of(problem)
    start, _, edge = adjacency(tree.vertices, tree.first, tree.second)
    if (np.diff(start) == 0).any():
        return math.inf
    if tree.vertices > 2:
        pairs = np.maximum(problem.pair_costs.left, problem.pair_costs.left.T)
        np.fill_diagonal(pairs, math.inf)
        by_vertex = np.minimum.reduceat(pairs[edge], start[:-1])
        by_both = np.minimum.reduceat(by_vertex[:, edge], start[:-1], axis=1)
        record.claim(float(by_both[~np.eye(tree.vertices, dtype=np.bool_)].max()), "two stars")
    return record.lower


@kernel
def _bottleneck(shape: Shape, levels: Floats, required: int) -> float:
    """The least largest level of a solution, with the required element unless that is -1.

    Under several linear rows, propagation decides too little, and this is only a lower bound.
    """
    size = len(levels)
    order, partial = np.arange(size), np.empty(size, np.int8)
    unopposed = no_conflicts(size)
    sort_by(order, levels)
    low, high = 0, size
    while low < high:
        middle = (low + high) // 2
        for e in range(size):
            partial[e] = FREE if levels[e] <= levels[order[middle]] else 0
        possible = required < 0 or partial[required] == FREE
        if required >= 0:
            partial[required] = PENDING
        if possible and propagate(shape, unopposed, partial):
            high = middle
        else:
            low = middle + 1
    return levels[order[low]] if low < size else np.inf
