"""One problem for each kind of tree, with settings under which it branches."""

import networkx as nx
import numpy as np
import pyomo.environ as pyo

import qubo_mip as qm
from qubo_mip.api import solve_with
from qubo_mip.core.options import Options
from tests.long_runs.mishaps import small_steps
from tests.qubo.cases import frustrated


def random(*shape, high=50):
    return np.random.default_rng(0).integers(high, size=shape)


def dense_cut(size=64):
    return qm.MaxCut(np.triu(random(size, size, high=2), 1))


def tree_with_conflicts(vertices=30, edges=120, conflicts=500):
    return qm.generate("mstc-1", vertices=vertices, edges=edges, conflicts=conflicts, seed=1)


def long_qap():
    """It takes a second or two."""
    return qm.qap(*random(2, 14, 14))


def with_a_budget(problem, limit):
    model = qm.build(problem)
    terms = zip((1 + random(len(model.x), high=9)).tolist(), model.x.values(), strict=True)
    model.budget = pyo.Constraint(expr=sum(weight * x for weight, x in terms) <= limit)
    return model


def weighted_graph():
    weights = dict(enumerate((1 + random(90)).tolist()))
    return qm.IndependentSet(nx.gnp_random_graph(90, 0.2, 0), weights)


CASES = {
    "semidefinite": (dense_cut, {}),
    "roof": (lambda: qm.Qubo(frustrated(26, seed=0)), {"method": "roof-branch:bound=roof"}),
    "iterated": (lambda: qm.Qubo(frustrated(28, seed=0)), {"method": "iterated"}),
    "under rows": (lambda: with_a_budget(dense_cut(50), 70), {"method": "sdp"}),
    "stable set": (lambda: qm.IndependentSet(nx.gnp_random_graph(110, 0.2, 0)), {}),
    "heavy set": (weighted_graph, {}),
    "conflicts": (tree_with_conflicts, {}),
    "conflicts under rows": (lambda: with_a_budget(tree_with_conflicts(), 130), {}),
    "products": (lambda: qm.qap(*random(2, 10, 10)), {}),
    "elements": (lambda: qm.qmst(list(nx.complete_graph(9).edges), random(36, 36)), {}),
    "bottleneck assignment": (lambda: qm.generate("qbap", size=12), {}),
    "bottleneck knapsack": (lambda: qm.generate("qbkp", size=90, share=0.25), {}),
    "bottleneck tree": (lambda: qm.generate("qbst", vertices=11, edges=55), {}),
    "bandwidth": (lambda: qm.bandwidth(nx.random_regular_graph(3, 34, 0)), {}),
    "pool of cuts": (lambda: dense_cut(44), {"solutions": 12}),
    "pool of trees": (tree_with_conflicts, {"solutions": 8}),
    "pool of assignments": (lambda: qm.qap(*random(2, 9, 9, high=3)), {"solutions": "optimal"}),
}


def unaided(name, **more):
    make, options = CASES[name]
    with small_steps():
        return solve_with(make(), Options(heuristics=False, **options, **more))


def assert_is_valid(result, optimum):
    if result.objective is not None and result.bound is not None:
        low, high = sorted((result.objective, result.bound))
        assert low <= optimum <= high


def answer(result):
    return (
        result.status,
        result.objective,
        [value for value, _ in result.pool],
        result.pool_complete,
    )
