"""A sparse QUBO goes where the root of `cut` points, and a long semidefinite root stays exact."""

import networkx as nx
import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.api import solve_with
from qubo_mip.core.options import Options
from qubo_mip.qubo.methods import by_roots
from qubo_mip.semidefinite import relaxation
from qubo_mip.semidefinite.low_rank import rough_solution


def frustrated(seed, size=60):
    graph, random = nx.random_regular_graph(6, size, seed), np.random.default_rng(seed)
    return qm.MaxCut({edge: int(random.choice([1, 2, 3])) for edge in graph.edges})


def test_a_root_that_closes_stays_with_cut():
    result = qm.solve(qm.generate("torus", side=12))
    assert (result.status, result.formulation, result.solver) == ("optimal", "cut", "highs")


@pytest.mark.slow
@pytest.mark.parametrize("heuristics", [True, False])
@pytest.mark.parametrize(("small_gap", "method"), [(-1, "sdp"), (1e9, "mip")])
@pytest.mark.parametrize("seed", range(2))
def test_either_sequel_agrees_with_a_plain_solver(seed, small_gap, method, heuristics, monkeypatch):
    monkeypatch.setattr(by_roots, "_SMALL_GAP", small_gap)
    monkeypatch.setattr(by_roots, "_MOST_NODES_OF_CUT", 10**6)
    monkeypatch.setattr(relaxation, "_SMALLEST_FOR_LONG_ROOT", 0)
    problem = frustrated(seed, 48)
    result = solve_with(problem, Options(presolve=False, heuristics=heuristics))
    plain = qm.solve(qm.build(problem, "reduced"), method="mip")
    assert (result.status, result.objective, result.method) == ("optimal", plain.objective, method)


def test_a_tree_of_cut_that_grows_is_given_up(monkeypatch):
    problem = frustrated(1, 150)
    expected = qm.solve(problem, method="sdp").objective
    monkeypatch.setattr(by_roots, "_SMALL_GAP", 1e9)
    monkeypatch.setattr(by_roots, "_MOST_NODES_OF_CUT", 1)
    result = qm.solve(problem)
    assert (result.status, result.objective, result.method) == ("optimal", expected, "sdp")
    assert result.stop == "completed" and any("grew large" in note for note in result.notes)


def test_the_rough_solution_of_an_odd_cycle():
    cost = nx.to_numpy_array(nx.cycle_graph(9))
    X, slack = rough_solution(cost, np.random.default_rng(0))
    assert np.vdot(cost, X) == pytest.approx(-18 * np.cos(np.pi / 9), abs=1e-3)
    assert np.linalg.eigvalsh(slack)[0] == pytest.approx(0, abs=1e-2)


def test_a_public_file_that_cut_alone_leaves_open(data):
    result = qm.solve(qm.read(data / "qplib_qubo/QPLIB_3738.qplib"))
    assert (result.status, result.objective, result.method) == ("optimal", 422, "sdp")
