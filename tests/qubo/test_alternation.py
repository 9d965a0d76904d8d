"""A chosen search that makes no progress is helped, or gives way."""

import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import qubo_mip as qm
from qubo_mip.graphs import independent_set
from qubo_mip.graphs.large_sets import LargeSetSearch
from qubo_mip.qubo import depth_first
from qubo_mip.qubo.methods import alternation
from qubo_mip.qubo.stable import search
from qubo_mip.submodular.search import DataCorrection


@pytest.mark.parametrize("method", ["dca", "depth-first"])
def test_the_semidefinite_bound_finishes_for_a_search_that_stalls(method, monkeypatch):
    monkeypatch.setattr(alternation, "_SLICES_ALONE", 0)
    monkeypatch.setattr(DataCorrection, "advance", lambda *_: None)
    monkeypatch.setattr(depth_first.DepthFirstSearch, "advance", lambda *_: np.zeros(30, np.int8))
    random, gain = np.random.default_rng(0), {"dca": 120, "depth-first": 35}[method]
    Q = np.triu(random.integers(15, 60, (30, 30)), 1) - np.diag(gain + random.integers(0, 9, 30))
    sets = itertools.chain(*(itertools.combinations(range(30), size) for size in range(1, 6)))
    ones = np.array([np.bincount(own, minlength=30) for own in sets])
    result = qm.solve(qm.Qubo(Q), presolve=False)
    assert (result.status, result.method) == ("optimal", method)
    assert result.objective <= ((ones @ Q) * ones).sum(axis=1).min()
    assert result.objective == qm.solve(qm.Qubo(Q), method="sdp").objective
    assert any("took turns" in note for note in result.notes)


def test_a_stable_set_with_few_cliques_goes_to_a_solver(monkeypatch):
    monkeypatch.setattr(search, "_TURNS_ALONE", 1)
    costs, ones = np.random.default_rng(1).integers(1, 100, (15, 15)), np.ones((15, 15))
    lines = np.kron(np.eye(15), ones) + np.kron(ones, np.eye(15)) - 4 * np.eye(225)
    result = qm.solve(qm.Qubo(1000 * lines + np.diag(costs.ravel()), 30_000), presolve=False)
    assert (result.status, result.method, result.solver) == ("optimal", "stable-set", "highs")
    assert result.objective == costs[linear_sum_assignment(costs)].sum()


@pytest.mark.parametrize("heaviest", [1, 50])
@pytest.mark.parametrize("seed", range(4))
def test_the_search_for_a_stable_set_takes_guesses_between_its_slices(seed, heaviest, monkeypatch):
    """Each slice is cut to nothing twice, so that guesses arrive in the middle of the search."""
    for kind in (independent_set.HeavySetSearch, LargeSetSearch):
        monkeypatch.setattr(kind, "advance", _every_third(kind.advance))
    monkeypatch.setattr(search, "_SLICES_PER_GUESS", 3)
    monkeypatch.setattr("qubo_mip.qubo.methods.stable_set._SWEEPS_PER_VERTEX", 0)
    graph = nx.gnp_random_graph(70, 0.3, seed)
    weights = dict(enumerate(np.random.default_rng(seed).integers(1, heaviest + 1, 70).tolist()))
    apart = nx.complement(graph)
    nx.set_node_attributes(apart, weights, "weight")
    result = qm.solve(qm.IndependentSet(graph, weights), presolve=False)
    assert (result.status, result.objective) == ("optimal", nx.max_weight_clique(apart)[1])


def _every_third(advance):
    turns = itertools.count(1)
    return lambda self: None if next(turns) % 3 else advance(self)
