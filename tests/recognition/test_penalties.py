"""The rows in a QUBO's penalties, at sizes beyond enumeration, against independent optima."""

import itertools
import math
from fractions import Fraction

import dimod
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import qubo_mip as qm
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import Run
from qubo_mip.recognition.penalties.finding import find_penalties


def shuffled(bqm, over_spins=False):
    bqm = bqm.change_vartype("SPIN" if over_spins else "BINARY", inplace=False)
    labels = list(bqm.variables)
    linear = {
        labels[k]: bqm.linear[labels[k]] for k in np.random.default_rng(0).permutation(len(labels))
    }
    return dimod.BQM(linear, dict(bqm.quadratic), bqm.offset, bqm.vartype)


def solved(problem, **options):
    result = qm.solve(problem, time_limit=120, **options)
    assert result.status == "optimal"
    return result


def says(result, text):
    return any(text in note for note in result.notes)


def assignment(costs, penalty):
    rows, columns = costs.shape
    bqm = dimod.BQM(dict(np.ndenumerate(costs)), {}, 0, "BINARY")
    for i in range(rows):
        bqm.add_linear_equality_constraint([((i, j), 1) for j in range(columns)], penalty, -1)
    for j in range(columns):
        cells = [(i, j) for i in range(rows)]
        if rows == columns:
            bqm.add_linear_equality_constraint([(cell, 1) for cell in cells], penalty, -1)
        else:
            bqm.add_quadratic_from(dict.fromkeys(itertools.combinations(cells, 2), penalty))
    return bqm


def knapsack(size, penalty):
    """With the best profit for each exact weight."""
    random = np.random.default_rng(size)
    values, weights = random.integers(10, 100, size).tolist(), random.integers(5, 50, size).tolist()
    profit = np.append(0, np.full(sum(weights), -np.inf))
    for value, weight in zip(values, weights, strict=True):
        profit[weight:] = np.maximum(profit[weight:], profit[:-weight] + value)
    x, cqm, capacity = list(dimod.Binaries(range(size))), dimod.CQM(), sum(weights) // 2
    cqm.set_objective(-sum(map(math.prod, zip(values, x, strict=True))))
    cqm.add_constraint(sum(map(math.prod, zip(weights, x, strict=True))) <= capacity)
    excess = np.maximum(np.arange(len(profit)) - capacity, 0)
    return dimod.cqm_to_bqm(cqm, penalty)[0], profit, excess


@pytest.mark.parametrize("over_spins", [False, True])
@pytest.mark.parametrize("penalty", [100, 10**9])
@pytest.mark.parametrize(
    ("shape", "found"), [((12, 12), "24 one-hot rows"), ((8, 12), "12 at-most-one rows")]
)
def test_an_assignment(shape, found, penalty, over_spins):
    costs = np.random.default_rng(1).integers(1, 100, shape)
    result = solved(shuffled(assignment(costs, penalty), over_spins))
    assert result.objective == costs[linear_sum_assignment(costs)].sum()
    assert says(result, found)
    assert not says(result, "too weak")


@pytest.mark.parametrize("penalty", [1 / 64, 1 / 4, 20, 10**9])
def test_a_knapsack_pays_for_its_excess_only_if_the_penalty_is_weak(penalty):
    bqm, profit, excess = knapsack(40, penalty)
    result, values = solved(shuffled(bqm)), penalty * excess**2 - profit
    assert result.objective == values.min()
    assert says(result, "1 weighted row")
    assert says(result, "the penalty is too weak") == (excess[values.argmin()] > 0)
    assert (excess[values.argmin()] > 0) == (penalty < 1)


@pytest.mark.parametrize("penalty", [10 / 3, 1e9 / 7])
def test_a_penalty_that_floats_have_rounded(penalty):
    bqm, profit, excess = knapsack(30, penalty)
    result = solved(bqm)
    assert result.objective == pytest.approx(-profit[excess == 0].max(), abs=1e-9 * penalty)
    assert says(result, "found in the penalties: 1 weighted row")
    assert not says(result, "too weak")


@pytest.mark.parametrize("penalty", [3, 1000, 2**30])
def test_choosing_a_few(penalty):
    Q = np.triu(np.random.default_rng(2).integers(-8, 9, (30, 30))) / 8
    bqm = dimod.BQM(Q, "BINARY") + dimod.generators.combinations(30, 4, strength=penalty)
    best = min(Q[np.ix_(own, own)].sum() for own in itertools.combinations(range(30), 4))
    result = solved(shuffled(bqm))
    assert result.objective == best
    assert says(result, "(30 terms) = 4") or penalty == 3


def test_a_tour_and_all_its_rotations():
    cities = np.random.default_rng(3).random((6, 2))
    distance = np.rint(1000 * np.linalg.norm(cities[:, None] - cities, axis=2))
    bqm = assignment(np.zeros((6, 6)), 1200)
    for (u, v), step in itertools.product(itertools.permutations(range(6), 2), range(6)):
        bqm.add_quadratic((u, step), (v, (step + 1) % 6), distance[u, v])
    lengths = [distance[own, np.roll(own, 1)].sum() for own in itertools.permutations(range(6))]
    result = solved(shuffled(bqm), solutions="optimal")
    assert (result.objective, len(result.pool)) == (min(lengths), lengths.count(min(lengths)))
    assert result.pool_complete
    assert says(result, "12 one-hot rows")


@pytest.mark.parametrize(("size", "factor"), [(30, 1), (50, 1), (50, 4)])
def test_number_partitioning(size, factor):
    """With a factor, all numbers but one share it, so that no even split exists."""
    numbers = np.append(factor * np.random.default_rng(size).integers(1, 10**5, size - 1), 2)
    sums = 1
    for number in numbers.tolist():
        sums |= sums << number
    half = (sums & (2 << int(numbers.sum()) // 2) - 1).bit_length() - 1
    result = solved(qm.Ising(None, np.outer(numbers, numbers)))
    assert (result.objective, result.method) == ((numbers.sum() - 2 * half) ** 2, "differencing")


@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
def test_the_gadget_for_a_product(vartype):
    random = np.random.default_rng(4)
    terms = {tuple(random.choice(12, 4, replace=False)): random.integers(-5, 6) for _ in range(25)}
    points = np.array(
        list(itertools.product((0, 1) if vartype == "BINARY" else (-1, 1), repeat=12))
    )
    best = sum(cost * points[:, key].prod(axis=1) for key, cost in terms.items()).min()
    result = solved(shuffled(dimod.make_quadratic(terms, 10**6, vartype), vartype == "SPIN"))
    assert result.objective == best
    assert says(result, "products" if vartype == "BINARY" else "weighted rows")


def test_the_squares_and_their_rest_are_exactly_the_qubo():
    bqm = knapsack(20, 0.7)[0] + assignment(np.random.default_rng(0).random((4, 4)), 1e5 / 3)
    f = data_of(qm.Qubo(bqm)).polynomial
    penalties = find_penalties(f, Run())
    assert len(penalties.squares) == 9
    for x in np.random.default_rng(0).integers(0, 2, (20, f.size), np.int8):
        total = penalties.rest.value_at(penalties.rest.energy(x))
        for square in penalties.squares:
            level = int(square.weights @ x[square.variables])
            total += square.penalty * (level - square.low) * (level - square.high)
        assert total == f.value_at(f.energy(x))
        assert isinstance(total, Fraction)


@pytest.mark.parametrize("density", [0.05, 0.2, 1])
@pytest.mark.parametrize("largest", [1, 5, 100])
def test_a_random_matrix_has_no_rows(largest, density):
    random = np.random.default_rng(largest)
    Q = random.integers(-largest, largest + 1, (100, 100))
    Q = np.triu(Q * (random.random(Q.shape) < density), 1) + np.diag(Q.diagonal())
    assert find_penalties(data_of(qm.Qubo(Q)).polynomial, Run()) is None


def test_a_stable_set_keeps_its_own_search():
    graph = nx.random_geometric_graph(60, 0.2, seed=1)
    result = solved(qm.Qubo({(v, v): -1 for v in graph} | dict.fromkeys(graph.edges, 2)))
    assert -result.objective == nx.max_weight_clique(nx.complement(graph), None)[1]
    assert not says(result, "penalt")


def test_a_named_method_takes_the_qubo_as_it_is():
    costs = np.random.default_rng(1).integers(1, 100, (5, 5))
    for options in ({"method": "sdp"}, {"presolve": False}):
        result = solved(assignment(costs, 200), **options)
        assert result.objective == costs[linear_sum_assignment(costs)].sum()
        assert not says(result, "penalt")


def test_a_few_variables_under_a_hard_equation_are_enumerated():
    random = np.random.default_rng(25)
    a, costs = 2 * random.integers(1, 10**5, 25), random.integers(-20, 20, 25)
    b, misses, values = int(a.sum()) // 2, np.zeros(1, np.int32), np.zeros(1, np.int16)
    for weight, cost in zip(a.tolist(), costs.tolist(), strict=True):
        misses, values = np.append(misses, misses + weight), np.append(values, values + cost)
    near = np.abs(misses - b) < 100
    result = qm.solve(qm.Qubo(np.outer(a, a) + np.diag(costs - 2 * b * a), b * b))
    assert result.objective == ((misses[near] - b) ** 2 + values[near]).min()
    assert (result.status, result.method) == ("optimal", "enumerate")
    assert "found in the penalties: 1 weighted row" in result.notes


def test_the_ground_states_of_a_colouring():
    bqm, graph = dimod.BQM("BINARY"), nx.petersen_graph()
    for v in graph:
        bqm.add_linear_equality_constraint([((v, k), 1) for k in range(4)], 1, -1)
    bqm.add_quadratic_from(((u, k), (v, k), 1) for u, v in graph.edges for k in range(4))
    for v in (0, 1):
        bqm.linear[v, v] -= 1
    result = qm.solve(bqm, solutions="optimal")
    # The chromatic polynomial gives 12,960, and an edge has 12 pairs of colours.
    assert (len(result.pool), result.pool_complete) == (12_960 // 12, True)
