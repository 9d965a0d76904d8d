"""Sets of vertices, clauses, partitions, and a function given as code."""

import itertools
from fractions import Fraction

import networkx as nx
import numpy as np

import qubo_mip as qm

from ..oracle import NoSolutionError, Row, Table, ZeroOne, points
from .binary import nearby
from .instance import Instance


def as_graph(size, edges):
    graph = nx.empty_graph(size)
    graph.add_edges_from(edges)
    return graph


def _complement(size, edges):
    return sorted(set(itertools.combinations(range(size), 2)).difference(edges))


def _vertex_set(draw, kind):
    size = draw.size((6, 12), (26, 34), (30, 48))
    apart = draw.pairs(size, draw.uniform(0.3, 0.5) if size > 32 else draw.uniform(0.18, 0.5))
    weights, is_cover = draw.weights(size), kind is qm.VertexCover
    oracle = ZeroOne(
        sign=1 if is_cover else -1,
        costs=weights,
        labels=range(size),
        terms=[((v,), weight) for v, weight in enumerate(weights)],
        points=lambda: points.subsets(size, apart) ^ is_cover,
    )
    edges = _complement(size, apart) if kind is qm.MaxClique else apart
    problem = kind(as_graph(size, edges), weights)
    return Instance(problem, oracle, ("stable-set", "struction", "neighbourhoods"))


def cover(draw):
    return _vertex_set(draw, qm.VertexCover)


def independent_set(draw):
    return _vertex_set(draw, qm.IndependentSet)


def clique(draw):
    return _vertex_set(draw, qm.MaxClique)


def maxsat(draw):
    size = draw.size((4, 8), (22, 28))

    def clauses(count):
        chosen = [nearby(draw, size, draw.choice([1, 2, 2, 2, 2, 2, 3])) for _ in range(count)]
        return [[draw.choice([1, -1]) * (v + 1) for v in variables] for variables in chosen]

    soft, hard = clauses(4 * size), clauses(draw.choice([0, 2, size // 2, size]))
    weights, terms = draw.weights(len(soft)), []
    for clause, weight in zip(soft, weights, strict=True):
        # It fails by the product of x over its negative literals, and of 1 - x over the others.
        product = [((), weight)]
        for literal in clause:
            times_x = [((*key, abs(literal) - 1), cost) for key, cost in product]
            product = times_x if literal < 0 else product + [(key, -c) for key, c in times_x]
        terms += product
    rows = [
        Row({abs(u) - 1: 1 if u > 0 else -1 for u in clause}, 1 - sum(u < 0 for u in clause))
        for clause in hard
    ]
    oracle = ZeroOne(
        sign=1, costs=weights, labels=range(1, size + 1), terms=terms, form="bits", rows=rows
    )
    return Instance(qm.MaxSat(soft, weights, hard, variables=size), oracle)


def k_partition(draw):
    parts = draw.randint(2, 4)
    size = draw.size((4, 8 - parts), {2: (10, 13), 3: (8, 10), 4: (6, 7)}[parts])
    edges = draw.connected_graph(size, 3 * size)
    weights = dict(zip(edges, draw.costs_or_weights(len(edges)), strict=True))
    constant = draw.constant()
    inside = [
        ((u * parts + part, v * parts + part), weight)
        for (u, v), weight in weights.items()
        for part in range(parts)
    ]
    oracle = ZeroOne(
        sign=1,
        costs=list(weights.values()),
        labels=list(itertools.product(range(size), range(parts))),
        terms=[((), constant), *inside],
        form="parts",
        points=lambda: points.one_hot(itertools.product(range(parts), repeat=size), parts),
    )
    return Instance(qm.KPartition(weights, parts, constant), oracle, ("hierarchical",))


def colouring(draw):
    size = draw.size((5, 9), (9, 11))
    edges = draw.pairs(size, draw.uniform(0.4, 0.7))

    def colours(solution):
        if set(solution) != set(range(size)) or any(solution[u] == solution[v] for u, v in edges):
            raise NoSolutionError("it is no proper colouring")
        return len(set(solution.values()))

    def solutions():
        return (dict(enumerate(classes)) for classes in points.colourings(size, edges))

    oracle = Table(sign=1, costs=[1], solutions=solutions, objective=colours)
    if draw.random() < 0.5:
        return Instance(qm.CliqueCover(as_graph(size, _complement(size, edges))), oracle)
    return Instance(qm.Colouring(as_graph(size, edges)), oracle)


def clique_partition(draw):
    size = draw.size((5, 8), (9, 11))
    edges = draw.connected_graph(size, size * size // 4)

    def unions_of_cliques():
        classes, (first, second) = (
            points.colourings(size, _complement(size, edges)),
            np.array(edges).T,
        )
        return np.array(classes)[:, first] == np.array(classes)[:, second]

    terms = [((k,), 1) for k in range(len(edges))]
    oracle = ZeroOne(
        sign=-1, costs=[1], labels=edges, terms=terms, form="edges", points=unions_of_cliques
    )
    return Instance(qm.EdgeCliquePartition(as_graph(size, edges)), oracle)


def plant_location(draw):
    plants, clients = draw.size((4, 7), (8, 10)), draw.randint(5, 12)
    costs = draw.weights(plants * (clients + 1))
    # Sums of floats would round, and then the function would not be exactly supermodular.
    exact = [cost if isinstance(cost, int) else Fraction(cost) for cost in costs]
    opening, *serving = (exact[k : k + plants] for k in range(0, len(exact), plants))
    unserved = 2 * int(max(costs) + 1) * 10 ** draw.randint(0, 3 if draw.is_mild else 18)

    def objective(chosen):
        service = sum(min((row[j] for j in chosen), default=unserved) for row in serving)
        return draw.sign * (sum(opening[j] for j in chosen) + service + constant)

    def solutions():
        return (np.flatnonzero(x).tolist() for x in points.subsets(plants))

    constant = draw.constant()
    oracle = Table(sign=draw.sign, costs=costs, solutions=solutions, objective=objective)
    return Instance(qm.Submodular(objective, range(plants), sense=draw.sense), oracle)
