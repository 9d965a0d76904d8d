"""What the differential tests do not reach: counts that are known, limits, files and bad input."""

import itertools

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from qubo_mip.applications.stable import problems as stable_problems
from qubo_mip.pools import problems
from qubo_mip.search import pool


def objectives(result):
    return [objective for objective, _ in result.pool]


def queens(size):
    cells = list(itertools.product(range(size), repeat=2))
    attacks = [
        (p, q) for p, q in itertools.combinations(cells, 2) if abs(p[0] - q[0]) == abs(p[1] - q[1])
    ]
    return qm.apc(np.zeros((size, size), int), attacks)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "count"),
    [
        (lambda: queens(8), 92),
        (lambda: qm.mstc(nx.petersen_graph(), []), 2000),
        (lambda: qm.Colouring(nx.petersen_graph()), 20),
        (lambda: qm.MaxCut(nx.cycle_graph(41)), 82),
        (lambda: qm.MaxCut(nx.complete_graph(12)), 924),
        (lambda: qm.VertexCover(nx.path_graph(40)), 21),
        (lambda: qm.MaxClique(nx.turan_graph(18, 6)), 3**6),
        (lambda: qm.bandwidth(nx.path_graph(9)), 2),
        (lambda: qm.EdgeCliquePartition(nx.cycle_graph(7)), 7),
        (lambda: qm.MaxSat([], hard=[[v, v + 1] for v in range(1, 14)]), 987),
    ],
)
def test_the_number_of_optima(make, count):
    problem = make()
    result = qm.solve(problem, solutions="optimal")
    assert (len({repr(solution) for _, solution in result.pool}), result.pool_complete) == (
        count,
        True,
    )
    assert {problem.evaluate(solution) for _, solution in result.pool} == {result.objective}


def test_components_multiply():
    blocks = np.random.default_rng(0).integers(-9, 10, (12, 4, 4))
    values, points = [0], np.array(list(itertools.product((0, 1), repeat=4)))
    for block in blocks:
        values = np.sort(np.add.outer(values, ((points @ block) * points).sum(axis=1)), None)[:300]
    Q = {(4 * k + i, 4 * k + j): entry for (k, i, j), entry in np.ndenumerate(blocks)}
    result = qm.solve(qm.Qubo(Q), solutions=300)
    assert (objectives(result), result.pool_complete) == (values.tolist(), True)


@pytest.mark.parametrize(
    ("wanted", "size", "is_complete"),
    [("optimal", 5, True), ("optimal", 6, False), (32, 6, True), (33, 6, False)],
)
def test_the_limit(wanted, size, is_complete, monkeypatch):
    monkeypatch.setattr(pool, "_MOST_SOLUTIONS", 32)
    result = qm.solve(qm.Qubo(np.zeros((size, size))), solutions=wanted)
    assert (result.status, result.stop) == ("optimal", "completed")
    assert (len(result.pool), result.pool_complete) == (32, is_complete)
    assert any("limit of 32" in note for note in result.notes) != is_complete


def test_decimals_tie_as_they_were_typed():
    problem = qm.Qubo({(0, 0): -0.1, (1, 1): -0.2, (2, 2): -0.3, (0, 2): 1, (1, 2): 1})
    assert len(qm.solve(problem, solutions="optimal").pool) == 2


def test_no_solution_and_no_request():
    result = qm.solve(queens(3), solutions=5)
    assert (result.status, result.pool, result.pool_complete) == ("infeasible", (), True)
    result = qm.solve(queens(4))
    assert (result.pool, result.pool_complete) == ((), False)


@pytest.mark.parametrize("options", [{"method": "tabu", "time_limit": 0.2}, {"time_limit": 0}])
def test_without_a_proof_it_holds_the_best_seen(options):
    problem = qm.Qubo(np.random.default_rng(0).integers(-9, 10, (80, 80)))
    result = qm.solve(problem, solutions=4, **options)
    assert (len(result.pool), result.pool_complete) == (4, False)
    assert objectives(result) == sorted(problem.evaluate(solution) for _, solution in result.pool)
    assert result.pool[0] == (result.objective, result.solution)
    assert any("best solutions seen" in note for note in result.notes)


def test_cliques_of_a_graph_too_large_for_its_complement(monkeypatch):
    for module in (problems, stable_problems):
        monkeypatch.setattr(module, "LARGEST_COMPLEMENT", 10)
    graph = nx.gnp_random_graph(30, 0.3, 1)
    weights = np.random.default_rng(1).integers(-3, 10, 30)
    values = sorted((weights[own].sum() for own in nx.enumerate_all_cliques(graph)), reverse=True)
    result = qm.solve(qm.MaxClique(graph, weights), method="neighbourhoods", solutions=25)
    assert (objectives(result), result.pool_complete) == (values[:25], True)


def mixed_model():
    model = pyo.ConcreteModel()
    model.count = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.open = pyo.Var(domain=pyo.Binary)
    model.short = pyo.Var(domain=pyo.NonNegativeReals)
    model.demand = pyo.Constraint(expr=2 * model.count + 3 * model.open + model.short >= 5)
    model.cost = pyo.Objective(expr=4 * model.count + 5 * model.open + 2.5 * model.short)
    return model


MIXED_VALUES = sorted(
    4 * count + 5 * is_open + 2.5 * max(0, 5 - 2 * count - 3 * is_open)
    for count, is_open in itertools.product(range(20), (0, 1))
)


def test_a_model_with_an_unbounded_integer_is_left_as_it_was():
    model = mixed_model()
    components = list(model.component_map())
    result = qm.solve(model, solutions=9)
    assert (objectives(result), result.pool_complete) == (MIXED_VALUES[:9], True)
    assert list(model.component_map()) == components
    assert pyo.value(model.cost) == result.objective


def test_a_model_from_a_file(tmp_path):
    qm.export(mixed_model(), tmp_path / "mixed.lp")
    problem = qm.read(tmp_path / "mixed.lp")
    result = qm.solve(problem, solutions=6)
    assert (objectives(result), result.pool_complete) == (MIXED_VALUES[:6], True)
    assert [problem.evaluate(solution) for _, solution in result.pool] == MIXED_VALUES[:6]


@pytest.mark.parametrize("wanted", [0, -1, 2.0, True, "all", "3", [1]])
def test_a_bad_request(wanted):
    with pytest.raises(qm.InputError, match="solutions must be a whole number of at least 1, or"):
        qm.solve(qm.Qubo([[1]]), solutions=wanted)


def test_a_built_colouring_says_how_many_classes_it_has_room_for():
    result = qm.solve(qm.build(qm.Colouring(nx.path_graph(4))), solutions=3)
    assert objectives(result) == [2]
    assert "the model has room for 2 classes, so its pool has no more" in result.notes


@pytest.mark.parametrize("scale", [1, 1e15 / 3])
def test_a_small_qubo_that_no_bound_helps_with(scale):
    numbers = np.random.default_rng(3).random(19) + 1
    Q = np.rint(np.outer(numbers, numbers) * 1000) * scale + np.diag(numbers) / 7
    problem = qm.Ising(None, Q)
    spins = 1 - 2 * (np.arange(2**19)[:, None] >> np.arange(19) & 1)
    nearest = spins[np.argsort(((spins @ Q) * spins).sum(axis=1))[:200]]
    result = qm.solve(problem, solutions=30)
    assert objectives(result) == sorted(map(problem.evaluate, nearest))[:30]
    assert result.pool_complete
