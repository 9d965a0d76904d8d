"""The searches that run inside kernels, with symmetry and fixing, against enumeration."""

import itertools
from decimal import Decimal

import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from qubo_mip.api import solve_with
from qubo_mip.conflicts import driver as conflict_driver
from qubo_mip.core.options import Options
from qubo_mip.quadratic import branching
from qubo_mip.quadratic.subtrees import limits
from qubo_mip.quadratic.symmetry import LineSymmetry

UNAIDED = Options(heuristics=False)
CUBE = np.array([[(a ^ b).bit_count() for a in range(8)] for b in range(8)])
GRID = np.array([[abs(a // 4 - b // 4) + abs(a % 4 - b % 4) for a in range(8)] for b in range(8)])
RING = np.array([[(b - a) % 8 for a in range(8)] for b in range(8)])


@pytest.fixture(params=[0, 3000, limits.WORK_OF_A_CALL])
def any_work_a_call(request, monkeypatch):
    monkeypatch.setattr(limits, "WORK_OF_A_CALL", request.param)


def factor(random, size):
    """With symmetries, with twins, or with neither."""
    kind = random.integers(6)
    if kind < 3 and size == 8:
        return (CUBE, GRID, RING)[kind]
    matrix = random.integers(-3 * random.integers(2), 10, (size, size))
    matrix = matrix * (random.random((size, size)) < random.choice([0.2, 1]))
    copied = random.integers(size, size=size) if kind % 2 else np.arange(size)
    return (matrix + matrix.T * random.integers(2))[np.ix_(copied, copied)]


def assignment_costs(flows, distances):
    places = np.array(list(itertools.permutations(range(len(distances)), len(flows))))
    pairs = itertools.product(range(len(flows)), repeat=2)
    return sum(flows[i, k] * distances[places[:, i], places[:, k]] for i, k in pairs)


def knapsack(seed, size=15):
    random = np.random.default_rng(seed)
    Q = random.integers(-30 * (seed % 2), 100, (size, size)) * (random.random((size, size)) < 0.5)
    Q[0, 1] += 10**13 * (seed % 5 == 0)
    weights = random.integers(1, 50, size) * (10**9 if seed % 3 == 0 else 1) + 1
    capacity = int(weights.sum() * random.uniform(0.1, 0.9))
    points = np.arange(2**size)[:, None] >> np.arange(size) & 1
    points = points[points @ weights <= capacity]
    return qm.qkp(Q, weights, capacity), np.sort(((points @ Q) * points).sum(axis=1))[::-1]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_flows_times_distances(seed, any_work_a_call):
    random = np.random.default_rng(seed)
    flows, distances = factor(random, random.choice([8, 8, 5])), factor(random, 8)
    if seed % 5 == 0:
        flows = flows + 10**9 * (flows == flows.max())
    costs, sense = assignment_costs(flows, distances), ("min", "max")[seed % 2]
    result = solve_with(qm.qap(flows, distances, sense), UNAIDED)
    assert (result.status, result.objective) == ("optimal", getattr(costs, sense)())


@pytest.mark.parametrize(("facilities", "wanted"), [(1, 2), (1, "optimal"), (2, 30), (3, 9)])
def test_a_pool_meets_each_placing_once_despite_spare_locations(facilities, wanted):
    random = np.random.default_rng(facilities)
    flows, distances = random.integers(1, 5, (facilities,) * 2), random.integers(9, size=(11, 11))
    costs = np.sort(assignment_costs(flows, distances))
    result = qm.solve(qm.qap(flows, distances), solutions=wanted)
    expected = costs[costs == costs[0]] if wanted == "optimal" else costs[:wanted]
    assert result.pool_complete and [value for value, _ in result.pool] == expected.tolist()


@pytest.mark.parametrize("seed", range(4))
def test_a_pool_keeps_the_symmetric_assignments(seed, any_work_a_call):
    flows = factor(np.random.default_rng(seed), 5)
    result = qm.solve(qm.qap(flows, GRID), solutions=12)
    assert result.pool_complete
    assert [value for value, _ in result.pool] == sorted(assignment_costs(flows, GRID))[:12]


def test_the_orbits_of_a_cube_shrink_as_corners_are_taken():
    symmetry = LineSymmetry(CUBE)
    taken = [np.isin(np.arange(8), corners) for corners in ([], [0], [0, 1])]
    assert [symmetry.orbits(own).tolist() for own in taken] == [
        [0] * 8,
        [0, 1, 1, 3, 1, 3, 3, 7],
        [0, 1, 2, 3, 2, 3, 6, 7],
    ]


@pytest.mark.parametrize("seed", range(30))
def test_knapsack(seed, any_work_a_call):
    problem, values = knapsack(seed)
    result = solve_with(problem, Options(method="gilmore-lawler", heuristics=False))
    assert (result.status, result.objective) == ("optimal", values[0])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_semidefinite_fixing_keeps_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(branching, "_FEWEST_FOR_SDP", 0)
    monkeypatch.setattr(branching, "_WORK_OF_SDP_PER_PAIR", 0)
    monkeypatch.setattr(branching, "_ascend", lambda *_: iter(()))
    problem, values = knapsack(seed)
    runner_up = qm.solve(problem, solutions=3)
    assert [value for value, _ in runner_up.pool] == values[:3].tolist()
    result = solve_with(problem, UNAIDED, start=runner_up.pool[-1][1])
    assert (result.status, result.objective) == ("optimal", values[0])
    assert any("the semidefinite bound left" in note for note in result.notes)


def test_the_first_walk_packs_thousands_of_items_well(monkeypatch):
    monkeypatch.setattr("qubo_mip.conflicts.methods.branch._TABU_STEPS", 1)
    weights = 2 * np.random.default_rng(0).integers(1, 1000, 3000)
    path = list(itertools.pairwise(range(3000)))
    result = qm.solve(qm.kpc(weights + 10, weights, weights[::2].sum() + 1, path), gap=0.05)
    assert result.method == "branch" and result.objective >= 0.95 * (weights[::2] + 10).sum()


@pytest.mark.parametrize("route", ["problem", "json", "qaplib", "model"])
@pytest.mark.parametrize("number", [float, Decimal])
@pytest.mark.parametrize("seed", range(3))
def test_products_of_decimals_count_to_their_last_place(seed, number, route, tmp_path):
    wholes = (10**6 + np.random.default_rng(seed).integers(10, size=(2, 4, 4))).tolist()
    matrices = [[[number(f"{value}e-4") for value in row] for row in own] for own in wholes]
    problem = qm.qap(*matrices)
    if route == "model":
        problem = qm.build(problem)
        problem.idle = pyo.Constraint(expr=sum(problem.x.values()) <= 4)
    elif route != "problem":
        qm.write(problem, tmp_path / "problem", route)
        problem = qm.read(tmp_path / "problem", route)
    result = qm.solve(problem)
    least = assignment_costs(*np.array(wholes)).min()
    assert (result.status, round(result.objective * 10**8)) == ("optimal", least)


def test_a_knapsack_with_few_conflicts_goes_on_in_a_solver(monkeypatch):
    monkeypatch.setattr(conflict_driver, "_TURNS_BEFORE_A_SOLVER", 0)
    weights = np.random.default_rng(0).integers(1, 100, 40)
    problem = qm.kpc(weights + 10, weights, 300, [(k, k + 1) for k in range(0, 39, 3)])
    result, own = qm.solve(problem), qm.solve(problem, method="branch")
    assert (result.status, result.objective, result.method) == ("optimal", own.objective, "mip")


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("qaplib/nug15.dat", 1150),
        ("qaplib/esc16a.dat", 68),
        ("qaplib/tai12b.dat", 39464925),
        ("qkp/jeu_200_50_2.txt", 211130),
    ],
)
def test_published_optimum(name, optimum, data):
    result = qm.solve(qm.read(data / name))
    assert (result.status, result.objective) == ("optimal", optimum)
