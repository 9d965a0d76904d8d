"""The ladder of bounds: against enumeration, each other, explicit LPs, and the published tables."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linprog

import qubo_mip as qm
from qubo_mip.qubo.problem import BinaryData
from tests.qubo.cases import F6, HUGE, TAME, TIES, WHOLE, WIDE, cases, frustrated, minimum
from tests.qubo.test_presolve import lp_bound

BOUNDS = [*BinaryData.family.bounds, "sdp:cuts=hypermetric", "squeezed:rounds=1"]


def value(problem, name):
    return qm.bound(problem, name).value


@pytest.mark.parametrize("name", BOUNDS)
@given(case=cases(kinds=(TIES, TIES, *TAME, WIDE, HUGE)))
def test_bound_is_valid_and_at_least_roof(name, case):
    bound = value(case.problem, name)
    case.assert_valid_bound(bound)
    assert name == "sdp" or case.sign * bound >= case.sign * value(case.problem, "roof")


@pytest.mark.parametrize("name", BOUNDS)
def test_bound_cut_short_is_valid(name):
    matrix = frustrated(16, 0)
    result = qm.bound(qm.Qubo(matrix), name, time_limit=0)
    assert result.value <= minimum(matrix)
    assert result.stop == "time_limit"


@pytest.mark.parametrize("seed", range(8))
def test_ladder(seed):
    matrix = frustrated(11 + seed, seed, density=1 if seed % 2 else 0.5)
    problem = qm.Qubo(matrix)
    for names in (
        ["roof", "iterated", "squeezed", "cubic", "quartic"],
        ["roof", "probing"],
        ["iterated", "project-lift", "cubic"],
        ["roof", "triangle-s0", "triangle-s1", "triangle-s2", "cubic"],
    ):
        values = [value(problem, name) for name in names] + [minimum(matrix)]
        assert all(low <= high + 1e-6 for low, high in itertools.pairwise(values))


def cubic_dual_by_definition(matrix, degree):
    """The least mean of f over local distributions on each `degree` variables that agree."""
    size = len(matrix)
    pairs = list(itertools.combinations_with_replacement(range(size), 2))
    groups = list(itertools.combinations(range(size), degree))
    points = list(itertools.product((0, 1), repeat=degree))
    rows, limits = [], []
    for g, group in enumerate(groups):
        own = slice(len(pairs) + g * len(points), len(pairs) + (g + 1) * len(points))
        for pair in [None, *itertools.combinations_with_replacement(range(degree), 2)]:
            row = np.zeros(len(pairs) + len(groups) * len(points))
            row[own] = [1 if pair is None else x[pair[0]] * x[pair[1]] for x in points]
            if pair is not None:
                row[pairs.index((group[pair[0]], group[pair[1]]))] = -1
            rows.append(row), limits.append(pair is None)
    cost = np.zeros(len(rows[0]))
    cost[: len(pairs)] = [matrix[i, j] + matrix[j, i] * (i != j) for i, j in pairs]
    return linprog(cost, A_eq=np.array(rows), b_eq=np.array(limits, float)).fun


@pytest.mark.parametrize(("name", "degree"), [("cubic", 3), ("quartic", 4)])
@pytest.mark.parametrize("small", [24, 0])
@pytest.mark.parametrize("seed", range(3))
def test_lp_bounds_meet_their_definition(name, degree, small, seed, monkeypatch):
    monkeypatch.setattr("qubo_mip.qubo.bounds.polyhedral._SMALL", small)
    weights = np.triu(np.random.default_rng(seed).integers(5, 10, (9, 9)), 1)
    matrix = 2 * weights - np.diag((weights + weights.T).sum(axis=1) - np.arange(9) % 3)
    expected = cubic_dual_by_definition(matrix, degree)
    assert expected < minimum(matrix) - 0.5
    assert value(qm.Qubo(matrix), name) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("name", ["triangle-s0", "triangle-s1", "triangle-s2"])
@settings(max_examples=10)
@given(case=cases(kinds=(WHOLE,)))
def test_triangle_bounds_are_those_of_the_formulations(name, case):
    assert value(case.problem, name) == pytest.approx(lp_bound(case.problem, name), abs=1e-5)


def test_cubic_on_a_sparse_graph_finds_the_long_cycles():
    assert value(qm.MaxCut(nx.cycle_graph(101)), "cubic") == 100
    torus = qm.generate("torus", side=18, weights="signs")
    assert value(torus, "iterated") > value(torus, "cubic") >= qm.solve(torus).objective


def test_probing_is_the_best_split():
    matrix = frustrated(10, 3)
    splits = []
    for i in range(10):
        rest = np.delete(np.delete(matrix, i, 0), i, 1)
        with_it = qm.Qubo(rest + np.diag(np.delete(matrix[i] + matrix[:, i], i)), matrix[i, i])
        splits.append(min(value(qm.Qubo(rest), "roof"), value(with_it, "roof")))
    assert value(qm.Qubo(matrix), "probing") == max(splits)


@pytest.mark.parametrize(("sense", "roof", "best"), [("min", -4.5, -4), ("max", 6.5, 5)])
def test_tavares_f6(sense, roof, best):
    problem = qm.Qubo(F6, sense=sense)
    assert value(problem, "roof") == roof
    for name in ("probing", "iterated", "squeezed", "project-lift", "cubic", "quartic"):
        assert value(problem, name) == best


def test_palubeckis_example_is_closed_by_its_facets():
    pairs = {(1, 2): -6, (1, 3): 2, (1, 4): 10, (2, 3): -2, (2, 4): 8, (3, 4): 4}
    problem = qm.Qubo(pairs | {(3, 3): -4, (4, 4): -10})
    assert value(problem, "cubic") == qm.solve(problem, "facets", presolve=False).objective == -10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "published", "allowed"),
    [
        ("cubic", 15664.33, 1e-4),
        ("sdp", 15235.31, 1e-4),
        ("iterated", 18041.5, 0.015),
        ("squeezed", 17016.77, 0.015),
        ("project-lift", 15664.33 * 1.061, 0.015),
    ],
)
def test_published_bounds_of_gka6d(name, published, allowed):
    floor = published * (1 - allowed) if allowed < 1e-3 else 15664.33
    assert floor <= -value(qm.generate("gka6d"), name) <= published * (1 + allowed)


@pytest.mark.parametrize(
    ("graph", "theta"),
    [(nx.cycle_graph(5), 5**0.5), (nx.petersen_graph(), 4), (nx.paley_graph(13), 13**0.5)],
)
def test_lovasz_number(graph, theta):
    problem = qm.conflict_program([1] * len(graph), [], conflicts=graph, sense="max")
    assert theta <= value(problem, "sdp") <= theta * (1 + 1e-4)


def test_shor_bound_uses_the_rows():
    # A bisection of the complete graph cuts 16 edges, and the row makes that the bound.
    laplacian = 8 * np.eye(8, dtype=int) - 1
    assert value(qm.quadratic_program(laplacian, [[1] * 8], upper=1, sense="max"), "sdp") < 7.01
