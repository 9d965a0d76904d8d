"""Small seeded conflict problems, and their solutions by an enumeration of the original data."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import networkx as nx
import numpy as np

import qubo_mip as qm
from qubo_mip.core.problem import data_of


@dataclass
class Case:
    problem: object
    values: dict
    """The exact objective of each solution, a frozenset of labels."""

    @property
    def sign(self):
        return 1 if self.problem.sense == "min" else -1

    @property
    def best(self):
        return self.sign * min((self.sign * v for v in self.values.values()), default=math.inf)

    def assert_solved(self, result):
        assert result.status == ("optimal" if self.values else "infeasible")
        self.assert_honest(result)

    def assert_honest(self, result):
        if result.solution is not None:
            value = self.values[frozenset(result.solution)]
            assert float(result.objective) == float(value)
        if result.status == "optimal":
            assert value == self.best
        elif result.status == "infeasible":
            assert result.proof
            assert not self.values
        else:
            self.assert_valid_bound(result.bound)

    def assert_valid_bound(self, bound):
        assert self.sign * bound <= self.sign * self.best


def random_costs(random, count):
    return [
        lambda: random.integers(1, 50, count).tolist(),
        lambda: random.integers(1, 50, count).tolist(),
        lambda: random.integers(-20, 20, count).tolist(),
        lambda: random.integers(0, 2, count).tolist(),
        lambda: [int(random.integers(2))] * count,
        lambda: random.normal(size=count).tolist(),
        lambda: (random.integers(1, 9, count) * 10.0 ** random.integers(-6, 13, count)).tolist(),
    ][random.integers(7)]()


def _finish(random, make, cost, candidates):
    density = random.choice([0, 0.05, 0.1, 0.15, 0.25, 0.5])
    conflicts = [pair for pair in itertools.combinations(cost, 2) if random.random() < density]
    values = {
        frozenset(chosen): sum(Fraction(cost[e]) for e in chosen)
        for chosen in map(set, candidates)
        if not any(e in chosen and f in chosen for e, f in conflicts)
    }
    repeated = conflicts + [(f, e) for e, f in conflicts[:2]]
    return Case(make(repeated, str(random.choice(["min", "min", "max"]))), values)


def _tree(random):
    size = int(random.choice([1, 2, 4, 5, 6, 6, 6, 6]))
    graph = nx.MultiGraph()
    graph.add_nodes_from(f"v{k}" for k in range(size))
    ends = random.integers(size, size=(random.integers(size - 1, 2 * size + 4), 2))
    for (u, v), cost in zip(ends, random_costs(random, len(ends)), strict=True):
        graph.add_edge(f"v{u}", f"v{v}", weight=cost)
    cost = {(u, v, key): w for u, v, key, w in graph.edges(keys=True, data="weight")}

    def spans(edges):
        parts = nx.utils.UnionFind(graph)
        for u, v, _ in edges:
            parts.union(u, v)
        return len({parts[v] for v in graph}) == 1

    trees = filter(spans, itertools.combinations(cost, size - 1))
    return _finish(random, lambda pairs, sense: qm.mstc(graph, pairs, sense), cost, trees)


def _assignment(random, orders=(1, 2, 4, 5, 5, 5), spare=0):
    size, share = int(random.choice(orders)), random.choice([0.6, 1, 1])
    width = size + spare
    cells = [(i, j) for i in range(size) for j in range(width) if random.random() < share]
    cost = dict(zip(cells, random_costs(random, len(cells)), strict=True))

    def make(pairs, sense):
        absent = math.inf if sense == "min" else -math.inf
        matrix = [[cost.get((i, j), absent) for j in range(width)] for i in range(size)]
        return qm.apc(matrix, pairs, sense)

    matchings = (set(enumerate(order)) for order in itertools.permutations(range(width), size))
    return _finish(random, make, cost, (cells for cells in matchings if cells <= cost.keys()))


def _wide_assignment(random):
    return _assignment(random, (1, 2, 3, 4, 4, 4), int(random.integers(1, 3)))


def _subsets(size, allowed):
    points = np.array(list(itertools.product((0, 1), repeat=size)), int).reshape(2**size, size)
    return [np.flatnonzero(x).tolist() for x in points if allowed(x)]


def _knapsack(random):
    size, at_least = int(random.choice([0, 1, 7, 9, 9, 9])), bool(random.integers(2))
    cost = dict(enumerate(random_costs(random, size)))
    weights = random.integers(0, 20, size) * random.choice([1, 1, 10**12]) + random.integers(
        2, size=size
    )
    capacity = int(weights.sum() * random.choice([-0.1, 0.2, 0.3, 0.4, 0.5, 0.9]))
    fits = _subsets(size, lambda x: (weights @ x - capacity) * (1 if at_least else -1) >= 0)

    def make(pairs, sense):
        return qm.kpc(list(cost.values()), weights, capacity, pairs, at_least=at_least, sense=sense)

    return _finish(random, make, cost, fits)


def _system(random):
    size = 9
    cost = dict(enumerate(random_costs(random, size)))
    A = random.integers(-3, 7, (random.integers(4), size))
    lower = A @ (random.random(size) < 0.3) - random.integers(4, size=len(A))
    upper = lower + random.integers(9, size=len(A))
    fits = _subsets(size, lambda x: ((lower <= A @ x) & (A @ x <= upper)).all())

    def make(pairs, sense):
        return qm.conflict_program(list(cost.values()), A, lower, upper, pairs, sense)

    return _finish(random, make, cost, fits)


KINDS = {
    "tree": _tree,
    "assignment": _assignment,
    "wide assignment": _wide_assignment,
    "knapsack": _knapsack,
    "system": _system,
}


@cache
def case(kind, seed):
    return KINDS[kind](np.random.default_rng(seed))


def names(table):
    """Each kind with each name in one of its family's tables."""
    return [
        (kind, name)
        for kind in KINDS
        for name in getattr(data_of(case(kind, 0).problem).family, table)
    ]
