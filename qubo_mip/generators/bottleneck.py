"""The random bottleneck problems of Zhang 5.5, 6.5 and 7.5. All costs are symmetric."""

import math

import numpy as np

from qubo_mip.bottleneck import constructors
from qubo_mip.bottleneck.bandwidth.problem import LARGEST_GRAPH
from qubo_mip.bottleneck.problem import BottleneckProblem
from qubo_mip.core.arrays import Indices
from qubo_mip.core.options import check_whole
from qubo_mip.generators.checks import check_share
from qubo_mip.generators.conflicts import random_graph
from qubo_mip.structures.operations import relax
from qubo_mip.structures.pair_costs import LARGEST_MATRIX


def qbst(random: np.random.Generator, vertices: int, edges: int) -> BottleneckProblem:
    check_whole("edges", edges, 1, LARGEST_MATRIX)
    tree = random_graph(random, vertices, edges)
    return constructors.qbst(tree.labels, _symmetric(random, edges, 0, math.comb(edges, 2)))


def planted_qbst(random: np.random.Generator, vertices: int, edges: int) -> BottleneckProblem:
    """The pairs of one random tree cost at most n, and all others more."""
    check_whole("edges", edges, 1, LARGEST_MATRIX)
    tree, x = random_graph(random, vertices, edges), np.empty(edges)
    relax(tree.shape(), random.random(edges), x)
    costly = _symmetric(random, edges, vertices + 1, max(math.comb(edges, 2), vertices + 1))
    Q = np.where(np.outer(x, x) > 0, _symmetric(random, edges, 0, vertices), costly)
    return constructors.qbst(tree.labels, Q)


def qbap(random: np.random.Generator, size: int, density: float = 1) -> BottleneckProblem:
    check_whole("size", size, 1, math.isqrt(LARGEST_MATRIX))
    costs = _symmetric(random, size**2, 0, size**4 // 4, density)
    return constructors.qbap(costs.reshape(size, size, size, size))


def product_qbap(random: np.random.Generator, size: int, density: float = 1) -> BottleneckProblem:
    check_whole("size", size, 1, LARGEST_MATRIX)
    flows, distances = (_symmetric(random, size, 0, size**2 // 2, density) for _ in range(2))
    return constructors.qbap(flows=flows, distances=distances)


def qbkp(
    random: np.random.Generator, size: int, share: float, density: float = 1
) -> BottleneckProblem:
    """Weights are in 1..100, and the capacity is a share of their sum. The diagonal has costs."""
    check_whole("size", size, 1, LARGEST_MATRIX)
    check_share("share", share)
    Q = _symmetric(random, size, 0, size**2 // 2, density, with_diagonal=True)
    weights = random.integers(1, 101, size)
    return constructors.qbkp(Q, weights, math.ceil(share * weights.sum()))


def bandwidth(random: np.random.Generator, size: int, density: float) -> BottleneckProblem:
    check_whole("size", size, 1, LARGEST_GRAPH)
    return constructors.bandwidth(_symmetric(random, size, 1, 1, density))


def _symmetric(
    random: np.random.Generator,
    size: int,
    low: int,
    high: int,
    density: float = 1,
    with_diagonal: bool = False,
) -> Indices:
    check_share("density", density)
    drawn = random.integers(low, high + 1, (size, size)) * (random.random((size, size)) < density)
    return np.triu(drawn, 0 if with_diagonal else 1) + np.triu(drawn, 1).T
