"""The bound L2 of QBST (Zhang (5.2)): a tree has two distinct edges in any two distinct cuts."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from qubo_mip.bottleneck.bounds import tree_of
from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.core.arrays import Floats, Mask
from qubo_mip.core.run import Run
from qubo_mip.structures.operations import relax
from qubo_mip.structures.tree.kernels import TreeShape, rooted

_MOST_VERTICES_FOR_ALL_CUTS = 14


def cut_bound(problem: BottleneckData, run: Run) -> Fraction | float:
    record, shape = BottleneckRecord(problem, run), tree_of(problem).shape()
    x = np.empty(len(shape.first))
    if relax(shape, problem.pair_costs.diagonal(), x) == math.inf:
        return math.inf
    if shape.vertices <= 2:
        return record.lower
    pairs = np.maximum(problem.pair_costs.left, problem.pair_costs.left.T)
    np.fill_diagonal(pairs, pairs.max() + 1)
    if shape.vertices <= _MOST_VERTICES_FOR_ALL_CUTS:
        sides = _all_sides(shape.vertices)
    else:
        sides = _stars_and_subtrees(shape, x)
    for side in sides:
        if run.stop:
            break
        cut = side[shape.first] != side[shape.second]
        record.claim(_with_best_other_cut(shape, pairs, cut), "two cuts")
    return record.lower


def _with_best_other_cut(shape: TreeShape, pairs: Floats, cut: Mask) -> float:
    """The cut whose cheapest edge is dearest belongs to the dearest edge of a minimum tree."""
    partner, x = pairs[cut].min(axis=0), np.empty(len(cut))
    relax(shape, partner, x)
    edges = x == 1
    if (edges & cut).sum() == 1:  # that edge's cut is the given one
        edges &= ~cut
    return float(partner[edges].max())


def _all_sides(vertices: int) -> Iterator[Mask]:
    for subset in range(1, 2 ** (vertices - 1)):
        yield subset >> np.arange(vertices) & 1 == 1


def _stars_and_subtrees(shape: TreeShape, x: Floats) -> Iterator[Mask]:
    """The stars give at least L1, and the subtrees include a side of every bridge."""
    tree, below = rooted(shape, x), np.eye(shape.vertices, dtype=np.bool_)
    yield from below.copy()
    for v in np.argsort(-tree.depth)[:-1].tolist():
        below[tree.parent[v]] |= below[v]
        yield below[v]
