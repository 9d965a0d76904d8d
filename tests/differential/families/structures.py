"""Trees, assignments, knapsacks and programs: with conflicts, pair costs or a bottleneck."""

import itertools
from fractions import Fraction

import numpy as np

import qubo_mip as qm

from ..oracle import Row, ZeroOne, points
from .applications import as_graph
from .instance import Instance


def _linear(draw, labels, costs, **structure):
    terms = [((k,), cost) for k, cost in enumerate(costs)]
    return ZeroOne(sign=draw.sign, costs=costs, labels=labels, terms=terms, **structure)


def _named(conflicts, labels):
    return [(labels[e], labels[f]) for e, f in conflicts]


def _cells(order, width=None):
    return list(itertools.product(range(order), range(width or order)))


def _fewer_rows(draw, width):
    return width - draw.choice([0, 0, 0, 1, 2]) if width > 3 else width


def _knapsack(draw, size, at_least):
    weights, capacity, _ = draw.row(size)
    limits = (capacity, None) if at_least else (None, capacity)
    return weights, capacity, [Row(dict(enumerate(weights)), *limits)]


def _program(draw, size):
    """(A, lower, upper), and the same as rows."""
    drawn = [draw.limited_row(size) for _ in range(draw.randint(1, 3))]
    rows = [Row(dict(enumerate(weights)), lower, upper) for weights, lower, upper in drawn]
    lower = [-np.inf if row.lower is None else row.lower for row in rows]
    upper = [np.inf if row.upper is None else row.upper for row in rows]
    return ([weights for weights, _, _ in drawn], lower, upper), rows


def _tree_with_conflicts(draw, vertices, edges, costs, conflicts):
    oracle = _linear(draw, edges, costs, form="edges", tree_on=vertices, conflicts=conflicts)
    graph = dict(zip(edges, costs, strict=True))
    return Instance(qm.mstc(graph, _named(conflicts, edges), draw.sense), oracle)


def mstc(draw):
    vertices = draw.size((5, 9), (12, 18))
    edges = draw.connected_graph(vertices, round(vertices * draw.uniform(2, 2.8)))
    conflicts = draw.pairs(len(edges), draw.uniform(2, 7) / len(edges))
    return _tree_with_conflicts(draw, vertices, edges, draw.costs(len(edges)), conflicts)


def listed_mstc(draw):
    """Small enough to list its trees."""
    vertices = draw.size((5, 8), (9, 11))
    edges = draw.connected_graph(vertices, round(vertices * draw.uniform(1.9, 2.3)))
    conflicts, costs = (
        draw.pairs(len(edges), draw.uniform(0, 3) / len(edges)),
        draw.costs(len(edges)),
    )
    trees = points.spanning_trees(vertices, edges)
    oracle = _linear(draw, edges, costs, form="edges", conflicts=conflicts, points=lambda: trees)
    graph = dict(zip(edges, costs, strict=True))
    return Instance(qm.mstc(graph, _named(conflicts, edges), draw.sense), oracle)


def large_mstc(draw):
    """One or two conflicts, among the edges that the best tree would have."""
    vertices = draw.size((10, 16), (30, 60), (100, 300))
    edges = draw.connected_graph(vertices, 4 * vertices)
    costs = draw.costs(len(edges))
    best = _linear(draw, edges, costs, tree_on=vertices).best
    chosen = [k for k, bit in enumerate(best) if bit]
    conflicts = [draw.sample(chosen, 2) for _ in range(draw.randint(1, 2))]
    return _tree_with_conflicts(draw, vertices, edges, costs, conflicts)


def apc(draw):
    width = draw.size((3, 6), (8, 8), (8, 9))
    order = _fewer_rows(draw, width)
    cells, costs = _cells(order, width), draw.costs(order * width)
    conflicts = draw.pairs(len(cells), draw.uniform(0.08, 0.35))
    oracle = _linear(
        draw, cells, costs, conflicts=conflicts, points=lambda: points.assignments(order, width)
    )
    matrix = np.reshape(costs, (order, width))
    return Instance(qm.apc(matrix, _named(conflicts, cells), draw.sense), oracle)


def _items_with_conflicts(draw, costs, rows):
    size = len(costs)
    conflicts = draw.pairs(size, draw.uniform(0, 0.3) if size < 17 else draw.uniform(0.15, 0.25))
    listed = {"points": lambda: points.subsets(size, conflicts), "conflicts": conflicts}
    return _linear(draw, range(size), costs, rows=rows, **listed)


def kpc(draw):
    size, at_least = draw.size((6, 14), (22, 30)), draw.sense == "min"
    values = draw.weights(size)
    weights, capacity, rows = _knapsack(draw, size, at_least)
    oracle = _items_with_conflicts(draw, values, rows)
    return Instance(qm.kpc(values, weights, capacity, oracle.conflicts, at_least=at_least), oracle)


def conflict_program(draw):
    size = draw.size((6, 14), (15, 24))
    costs, (system, rows) = draw.costs(size), _program(draw, size)
    oracle = _items_with_conflicts(draw, costs, rows)
    return Instance(qm.conflict_program(costs, *system, oracle.conflicts, draw.sense), oracle)


def _pair_costs(draw, labels, sign=None, **structure):
    """A matrix over the labels, and its oracle."""
    size = len(labels)
    costs = draw.costs_or_weights(size * size)
    terms = list(zip(_cells(size), costs, strict=True))
    oracle = ZeroOne(sign=sign or draw.sign, costs=costs, labels=labels, terms=terms, **structure)
    return np.reshape(costs, (size, size)), oracle


def _products(draw, order, flows, distances, bottleneck):
    """The oracle of flows times distances, both given flat."""
    # A bottleneck cost is by definition the product as a float; in a sum it is exact.
    terms = [
        ((i * order + j, k * order + m), a * b if bottleneck else Fraction(a) * Fraction(b))
        for (i, k), a in zip(_cells(order), flows, strict=True)
        for (j, m), b in zip(_cells(order), distances, strict=True)
        if (i == k) == (j == m)
    ]
    return ZeroOne(
        sign=draw.sign,
        costs=flows + distances,
        labels=_cells(order),
        terms=terms,
        bottleneck=bottleneck,
        points=lambda: points.assignments(order),
    )


def _short_distances(draw, order):
    return [draw.randint(0, 8) for _ in range(order * order)]


def qap(draw):
    order = draw.size((3, 5), (8, 8), (8, 9))  # up to order 7, assignments are enumerated
    flows = draw.costs_or_weights(order * order)
    distances = (
        draw.weights(order * order) if draw.random() < 0.3 else _short_distances(draw, order)
    )
    problem = qm.qap(*(np.reshape(flat, (order, order)) for flat in (flows, distances)), draw.sense)
    return Instance(problem, _products(draw, order, flows, distances, bottleneck=False))


def qbap(draw):
    order = draw.size((3, 4), (6, 8))
    if draw.random() < 0.5:
        shape = _fewer_rows(draw, order), order
        listed = {"points": lambda: points.assignments(*shape), "bottleneck": True}
        matrix, oracle = _pair_costs(draw, _cells(*shape), **listed)
        return Instance(qm.qbap(matrix.reshape(shape * 2), sense=draw.sense), oracle)
    flows, distances = draw.costs_or_weights(order * order), _short_distances(draw, order)
    left, right = (np.reshape(flat, (order, order)) for flat in (flows, distances))
    problem = qm.qbap(flows=left, distances=right, sense=draw.sense)
    return Instance(problem, _products(draw, order, flows, distances, bottleneck=True))


def _tree_with_pair_costs(draw, kind):
    vertices = draw.size((4, 6), (8, 10))
    edges = draw.connected_graph(vertices, 2 * vertices)
    matrix, oracle = _pair_costs(
        draw,
        edges,
        form="edges",
        bottleneck=kind is qm.qbst,
        points=lambda: points.spanning_trees(vertices, edges),
    )
    return Instance(kind(edges, matrix, draw.sense), oracle)


def qmst(draw):
    return _tree_with_pair_costs(draw, qm.qmst)


def qbst(draw):
    return _tree_with_pair_costs(draw, qm.qbst)


def _items_with_pair_costs(draw, size, rows, bottleneck, sign=None):
    first = 1 if bottleneck else 0  # the empty set has no largest cost
    listed = {"points": lambda: points.subsets(size)[first:], "bottleneck": bottleneck}
    return _pair_costs(draw, range(size), sign, rows=rows, **listed)


def qkp(draw):
    size = draw.size((5, 11), (16, 19))
    weights, capacity, rows = _knapsack(draw, size, at_least=False)
    matrix, oracle = _items_with_pair_costs(draw, size, rows, bottleneck=False, sign=-1)
    return Instance(qm.qkp(matrix, weights, capacity), oracle)


def qbkp(draw):
    size, at_least = draw.size((5, 11), (14, 18)), draw.random() < 0.8
    weights, capacity, rows = _knapsack(draw, size, at_least)
    matrix, oracle = _items_with_pair_costs(draw, size, rows, bottleneck=True)
    return Instance(qm.qbkp(matrix, weights, capacity, at_least=at_least, sense=draw.sense), oracle)


def _program_with_pair_costs(draw, kind):
    size = draw.size((5, 10), (11, 15))
    system, rows = _program(draw, size)
    matrix, oracle = _items_with_pair_costs(draw, size, rows, kind is qm.bottleneck_program)
    return Instance(kind(matrix, *system, sense=draw.sense), oracle)


def quadratic_program(draw):
    return _program_with_pair_costs(draw, qm.quadratic_program)


def bottleneck_program(draw):
    return _program_with_pair_costs(draw, qm.bottleneck_program)


def bandwidth(draw):
    order = draw.size((4, 6), (7, 8), (8, 9))
    edges = draw.connected_graph(order, draw.randint(order, 2 * order))
    terms = [
        ((u * order + p, v * order + q), abs(p - q)) for u, v in edges for p, q in _cells(order)
    ]
    oracle = ZeroOne(
        sign=1,
        costs=[1],
        labels=_cells(order),
        terms=terms,
        bottleneck=True,
        points=lambda: points.assignments(order),
    )
    return Instance(qm.bandwidth(as_graph(order, edges)), oracle)
