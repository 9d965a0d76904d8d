"""Small seeded problems with pair costs, and their solutions by an independent enumeration."""

import itertools
from fractions import Fraction
from functools import cache

import networkx as nx
import numpy as np

import qubo_mip as qm
from qubo_mip.core.problem import data_of
from tests.conflicts.cases import Case


def random_matrix(random, size):
    shape = (size, size)
    return [
        lambda: random.integers(0, 100, shape),
        lambda: random.integers(-50, 50, shape),
        lambda: random.integers(0, 3, shape),
        lambda: random.integers(0, 20, shape) + np.diag(random.integers(0, 60, size)),
        lambda: random.integers(0, 100, shape) * (random.random(shape) < 0.3),
        lambda: random.normal(size=shape).round(6),
        lambda: random.integers(1, 9, shape) * 10.0 ** random.integers(-6, 13, shape),
    ][random.integers(7)]()


def is_tame(small):
    """A model holds floats, and so cannot be exact on costs of very different sizes."""
    problem = small.problem
    levels = data_of(problem).pair_costs.matrix("", "")
    return (
        max(abs(data_of(problem).value_at(level)) for level in (levels.min(), levels.max())) < 1e5
    )


def values_of(goal, sense, cost, solutions):
    combine = sum if goal == "sum" else max if sense == "min" else min
    return {frozenset(s): combine([Fraction(cost(e, f)) for e in s for f in s]) for s in solutions}


def trees_of(edges):
    vertices = {v for edge in edges for v in edge}
    for chosen in itertools.combinations(edges, len(vertices) - 1):
        forest = nx.Graph(chosen)
        if len(forest) == len(vertices) and nx.is_tree(forest):
            yield chosen


def _tree(random, goal, sense):
    size = int(random.choice([2, 4, 5, 6, 6]))
    edges = [e for e in itertools.combinations(range(size), 2) if random.random() < 0.6] or [(0, 1)]
    edges = [(0, 1), (2, 3)] if random.random() < 0.1 else edges
    Q = random_matrix(random, len(edges))
    problem = (qm.qmst if goal == "sum" else qm.qbst)(edges, Q, sense)
    return problem, lambda e, f: Q[edges.index(e), edges.index(f)].item(), trees_of(edges)


def _permutations(size):
    return (list(enumerate(order)) for order in itertools.permutations(range(size)))


def _assignment(random, goal, sense):
    size = int(random.choice([1, 2, 4, 5]))
    costs = random_matrix(random, size**2).reshape((size,) * 4)
    return qm.qbap(costs, sense=sense), lambda e, f: costs[*e, *f].item(), _permutations(size)


def _product(random, goal, sense):
    size = int(random.choice([1, 2, 4, 4, 5]))
    A, B = random_matrix(random, size), random.integers(-3, 9, (size, size))
    number = Fraction if goal == "sum" else float  # a bottleneck's product is rounded once
    problem = qm.qap(A, B, sense) if goal == "sum" else qm.qbap(flows=A, distances=B, sense=sense)
    if goal != "sum" and np.abs(A).max() > 1e5:
        problem = qm.qbap(flows=(A := A / 1e3 + 0.5), distances=B, sense=sense)
    return (
        problem,
        lambda e, f: number(A[e[0], f[0]].item()) * int(B[e[1], f[1]]),
        _permutations(size),
    )


def _wide_grid(random, goal):
    """More columns than rows, or for a bottleneck perhaps only some of the cells."""
    order, width = [(1, 3), (2, 3), (2, 5), (3, 4), (3, 6), (4, 5), (4, 4)][random.integers(7)]
    cells = list(itertools.product(range(order), range(width)))
    is_whole = goal == "sum" or (order < width and random.random() < 0.5)
    share = 1 if is_whole else random.choice([0, 0.5, 0.7, 0.7, 0.9])
    cells = [cell for cell in cells if random.random() < share] or cells[-1:]
    every = (list(enumerate(columns)) for columns in itertools.permutations(range(width), order))
    solutions = [chosen for chosen in every if set(chosen) <= set(cells)]
    return order, width, None if is_whole else cells[::-1], solutions


def _wide_assignment(random, goal, sense):
    order, width, cells, solutions = _wide_grid(random, goal)
    costs = random_matrix(random, order * width).reshape((order, width) * 2)
    return qm.qbap(costs, cells=cells, sense=sense), lambda e, f: costs[*e, *f].item(), solutions


def _wide_product(random, goal, sense):
    order, width, cells, solutions = _wide_grid(random, goal)
    A, B = random.integers(-4, 9, (order, order)), random.integers(-3, 9, (width, width))
    A, B = (matrix + random.choice([0, 0, 5, 10**4]) for matrix in (A, B))
    if goal == "sum":
        problem = qm.qap(A, B, sense)
    else:
        problem = qm.qbap(flows=A, distances=B, cells=cells, sense=sense)
    return problem, lambda e, f: int(A[e[0], f[0]] * B[e[1], f[1]]), solutions


def _bandwidth(random, goal, sense):
    size = int(random.choice([1, 4, 5, 6]))
    graph = nx.gnp_random_graph(size, random.random(), seed=int(random.integers(1000)))

    def length(e, f):
        return graph.has_edge(e[0], f[0]) * abs(e[1] - f[1])

    return qm.bandwidth(graph), length, _permutations(size)


def _subsets(size, goal, allowed):
    points = np.array(list(itertools.product((0, 1), repeat=size)))[goal != "sum" :]
    return [np.flatnonzero(x).tolist() for x in points if allowed(x)]


def _knapsack(random, goal, sense):
    size = int(random.choice([1, 6, 8, 8]))
    Q, weights = random_matrix(random, size), random.integers(0, 20, size)
    capacity = int(weights.sum() * random.choice([-0.2, 0.1, 0.3, 0.5, 0.5, 0.7, 1.2]))
    at_least = goal != "sum" and random.random() < 0.8
    fits = _subsets(size, goal, lambda x: (weights @ x - capacity) * (1 if at_least else -1) >= 0)
    if goal == "sum":
        return qm.qkp(Q, weights, capacity), lambda e, f: Q[e, f].item(), fits
    problem = qm.qbkp(Q, weights, capacity, at_least=at_least, sense=sense)
    return problem, lambda e, f: Q[e, f].item(), fits


def _system(random, goal, sense):
    size = 7
    Q, A = random_matrix(random, size), random.integers(-3, 7, (random.integers(1, 4), size))
    lower = A @ (random.random(size) < 0.5) - random.integers(4, size=len(A))
    upper = lower + random.integers(7, size=len(A))
    fits = _subsets(size, goal, lambda x: ((lower <= A @ x) & (A @ x <= upper)).all())
    make = qm.quadratic_program if goal == "sum" else qm.bottleneck_program
    return make(Q, A, lower, upper, sense), lambda e, f: Q[e, f].item(), fits


_SHARED = {"tree": _tree, "product": _product, "knapsack": _knapsack, "system": _system}
KINDS = {
    **{f"sum {name}": make for name, make in _SHARED.items()},
    **{f"bottleneck {name}": make for name, make in _SHARED.items()},
    "bottleneck assignment": _assignment,
    "sum wide product": _wide_product,
    "bottleneck wide product": _wide_product,
    "bottleneck wide assignment": _wide_assignment,
    "bottleneck bandwidth": _bandwidth,
}


@cache
def case(kind, seed):
    random, goal = np.random.default_rng(seed), kind.split()[0]
    problem, cost, solutions = KINDS[kind](random, goal, str(random.choice(["min", "min", "max"])))
    return Case(problem, values_of(goal, problem.sense, cost, solutions))


def names(table):
    """Each kind with each name in one of its family's tables."""
    return [
        (kind, name)
        for kind in KINDS
        for name in getattr(data_of(case(kind, 0).problem).family, table)
    ]
