"""Problems whose numbers span more digits than a floating-point search resolves."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import qubo_mip as qm


def assert_optimum(problem, optimum, **options):
    result = qm.solve(problem, time_limit=120, **options)
    assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize("penalty", [1e9, 1e12])
def test_an_assignment_by_a_penalty_that_dwarfs_its_costs(penalty):
    size = 25
    costs = np.random.default_rng(1).random((size, size)) / 100
    one, every = np.eye(size), np.ones((size, size))
    Q = penalty * (np.kron(one, every) + np.kron(every, one) - 4 * np.eye(size**2))
    Q += np.diag(costs.ravel())
    problem, x = qm.Qubo(Q, offset=2 * size * penalty), np.zeros((size, size), int)
    x[linear_sum_assignment(Q.diagonal().reshape(size, size) + 2 * penalty)] = 1
    assert_optimum(problem, problem.evaluate(x.ravel()))


@pytest.mark.parametrize("large", [10**9, 10**18])
def test_a_cut_with_nearly_equal_weights(large):
    edges = list(nx.random_regular_graph(4, 60, 41).edges)
    generator = np.random.default_rng(41)
    signs, small = generator.choice([1, 1, -1], len(edges)), generator.integers(-1, 2, len(edges))

    def cut(size):
        weights = zip(edges, signs.tolist(), small.tolist(), strict=True)
        return qm.MaxCut({edge: sign * size + rest for edge, sign, rest in weights})

    witness = qm.solve(cut(1000), method="sdp").solution
    assert_optimum(cut(large), cut(large).evaluate(witness))


@pytest.mark.parametrize("forbidden", [[1e13], [1e13 * math.pi, 1e15 * math.e, 1e11 / 7]])
@pytest.mark.parametrize("method", ["branch", "mip"])
def test_a_tree_with_forbidden_edges(forbidden, method):
    graph, generator = nx.gnm_random_graph(40, 160, seed=1), random.Random(0)
    weights = itertools.chain(forbidden, iter(generator.random, None))
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=False)), "weight")
    tree = sorted(nx.minimum_spanning_tree(graph).edges)
    problem = qm.mstc(graph, [(tree[5], tree[-5])])
    without = [nx.restricted_view(graph, [], [edge]) for edge in (tree[5], tree[-5])]
    optimum = min(problem.evaluate(nx.minimum_spanning_tree(rest).edges) for rest in without)
    assert_optimum(problem, optimum, method=method)


@pytest.mark.parametrize(("offset", "top"), [(0, 10**4), (0, 10**9), (10**12, 100)])
def test_a_quadratic_assignment_with_large_entries(offset, top):
    flows, distances = offset + np.random.default_rng(0).integers(top, size=(2, 8, 8)).astype(
        object
    )
    orders = np.array(list(itertools.permutations(range(8))))
    costs = (flows * distances[orders[:, :, None], orders[:, None, :]]).sum(axis=(1, 2))
    assert_optimum(qm.qap(flows, distances), costs.min())


def test_an_item_that_never_fits_does_not_widen_the_capacity():
    assert_optimum(qm.kpc([1] * 4, [1e15, 0.4, 0.4, 0.4], 0.5), 1)
    assert_optimum(qm.kpc([1] * 100, [1e12] + [0.11] * 99, 1.0), 9)
    assert_optimum(qm.kpc([9, 1, 1, 1], [1e15, 0.4, 0.4, 0.4], 0.9, at_least=True), 3)
    assert_optimum(qm.kpc([1, 1], [0.1, 0.2], 0.3), 2)
    assert_optimum(qm.kpc([1] * 4, [1] * 4, 0.3 / 0.1), 3)
    with pytest.raises(qm.InputError, match="row 0 of A span too many digits"):
        qm.conflict_program([1] * 5, [[1e15, -1e15, 0.4, 0.4, 0.4]], upper=0.5)


@pytest.mark.parametrize("gap", [0, 0.01])
@pytest.mark.parametrize("unserved", [10**4, 10**17, 1e12 + 0.5, 1e20])
def test_plant_location_with_a_cost_for_unserved_clients(unserved, gap):
    generator, plants = random.Random(1), range(9)
    serve = [[generator.randint(1, 100) for _ in plants] for _ in range(20)]
    fixed = [generator.randint(20, 120) for _ in plants]

    def cost(chosen):
        nearest = (min((row[j] for j in chosen), default=unserved) for row in serve)
        return sum(fixed[j] for j in chosen) + sum(nearest)

    optimum = min(cost(some) for k in plants for some in itertools.combinations(plants, k + 1))
    result = qm.solve(qm.Submodular(cost, plants, sense="min"), gap=gap)
    assert result.bound <= optimum <= result.objective
    assert result.gap <= gap


@pytest.mark.parametrize(("conflicts", "seed", "optimum"), [(190, 4, 4200), (190, 11, 3524)])
def test_the_matroid_bound_deep_in_a_tree(conflicts, seed, optimum):
    problem = qm.generate("mstc-1", vertices=20, edges=60, conflicts=conflicts, seed=seed)
    assert_optimum(problem, optimum, method="matroid", presolve=seed == 4)


@pytest.mark.slow
@pytest.mark.parametrize("order", [63, 64, 130])
def test_a_sparse_bottleneck_assignment_beyond_one_word(order):
    triangle = np.zeros((order, order), int)
    triangle[:3, :3] = 1
    line = abs(np.subtract.outer(range(order), range(order)))
    assert_optimum(qm.qbap(flows=triangle, distances=line), 2)


def test_a_dimod_model_with_integers_is_no_qubo():
    dimod = pytest.importorskip("dimod")
    with pytest.raises(qm.InputError, match="QuadraticModel may have variables of any type"):
        qm.Qubo(dimod.Integer("i") + dimod.Binary("x"))
