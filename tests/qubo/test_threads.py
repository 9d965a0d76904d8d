import threading

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag
from threadpoolctl import threadpool_info, threadpool_limits

import qubo_mip as qm
from qubo_mip.qubo.bounds.semidefinite_node import SemidefiniteBound
from tests.qubo.cases import frustrated, minimum


@pytest.fixture
def weak_nodes(monkeypatch):
    """A tree for small instances; returns the threads that bounded its nodes, one a node."""
    node, bound, seen = "qubo_mip.qubo.bounds.semidefinite_node", SemidefiniteBound.__call__, []
    monkeypatch.setattr(f"{node}._ROUNDS_OF_A_TREE", 0)
    monkeypatch.setattr(f"{node}._LEAST_ROOT_WINDOW", 1)
    monkeypatch.setattr(f"{node}._ROUNDS_OF_A_BRANCHING", 0)

    def watched(self, node):
        seen.append(threading.get_ident())
        return bound(self, node)

    monkeypatch.setattr(SemidefiniteBound, "__call__", watched)
    return seen


def dense_cut(vertices, seed=0):
    return qm.MaxCut(nx.gnp_random_graph(vertices, 0.5, seed))


def test_two_threads_share_the_nodes_and_waste_few(weak_nodes):
    result = qm.solve(dense_cut(60), threads=2)
    assert len(set(weak_nodes)) == 2
    assert 10 < result.nodes <= len(weak_nodes) < 1.3 * result.nodes
    assert (result.status, result.objective) == ("optimal", qm.solve(dense_cut(60)).objective)


def test_one_thread_repeats_itself(weak_nodes):
    first, second = (qm.solve(dense_cut(55), seed=3) for _ in range(2))
    assert first.nodes > 1
    assert (first.solution, first.nodes) == (second.solution, second.nodes)


@pytest.mark.parametrize(
    "options",
    [{}, {"formulation": "cut"}, {"formulation": "reduced", "solver": "highs"}],
    ids=str,
)
def test_parts_side_by_side(options, monkeypatch):
    monkeypatch.setattr("qubo_mip.qubo.plan.TINY", 3)
    monkeypatch.setattr("qubo_mip.qubo.driver.wants_full_presolve", lambda *_: False)
    monkeypatch.setattr("qubo_mip.qubo.driver._OPENING_PATIENCE", 0)
    blocks, history = [frustrated(12, seed) for seed in range(8)], []
    result = qm.solve(qm.Qubo(block_diag(*blocks)), threads=3, progress=history.append, **options)
    assert (result.status, result.objective) == ("optimal", sum(map(minimum, blocks)))
    assert (np.diff([state.objective for state in history]) <= 0).all()
    assert (np.diff([state.bound for state in history]) >= 0).all()


@pytest.mark.parametrize("copies", [1, 4])
def test_an_error_on_another_thread_reaches_the_caller(copies, weak_nodes, monkeypatch):
    bound = SemidefiniteBound.__call__

    def failing(self, node):
        if len(weak_nodes) >= 3:
            raise ZeroDivisionError
        return bound(self, node)

    monkeypatch.setattr(SemidefiniteBound, "__call__", failing)
    graph = nx.disjoint_union_all([nx.gnp_random_graph(60, 0.5, seed) for seed in range(copies)])
    with pytest.raises(ZeroDivisionError):
        qm.solve(qm.MaxCut(graph), threads=2)


def test_blas_keeps_to_one_thread_beside_ours(monkeypatch):
    bound, counts = SemidefiniteBound.__call__, set()

    def watched(self, node):
        counts.update(p["num_threads"] for p in threadpool_info() if p["user_api"] == "blas")
        return bound(self, node)

    qm.solve(dense_cut(40))  # loads every library
    monkeypatch.setattr(SemidefiniteBound, "__call__", watched)
    graph = nx.disjoint_union_all([nx.gnp_random_graph(40, 0.5, seed) for seed in range(4)])
    with threadpool_limits(2, "blas"):
        qm.solve(qm.MaxCut(graph), threads=2)
    assert counts == {1}


@pytest.mark.slow
@pytest.mark.parametrize("copies", [1, 3])
def test_a_time_limit_leaves_a_valid_bound_and_blas_as_it_was(copies):
    graph = nx.disjoint_union_all([nx.gnp_random_graph(150, 0.5, seed) for seed in range(copies)])
    qm.solve(dense_cut(40))  # loads every library
    with threadpool_limits(2, "blas"):
        before = threadpool_info()
        result = qm.solve(qm.MaxCut(graph), threads=2, time_limit=1.5)
        assert threadpool_info() == before
    assert (result.status, result.stop) == ("feasible", "time_limit")
    assert result.objective < result.bound
