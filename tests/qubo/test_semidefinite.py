import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import qubo_mip as qm
from qubo_mip.core.arrays import FREE
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import Run
from qubo_mip.semidefinite.relaxation import Relaxation, SpinForm
from tests.qubo.cases import HUGE, TAME, WIDE, cases, frustrated, minimum


@given(case=cases(kinds=(*TAME, WIDE, HUGE)))
def test_bound_is_valid_and_no_weaker_than_roof(case):
    value = qm.bound(case.problem, "sdp:cuts=hypermetric").value
    case.assert_valid_bound(value)
    assert case.sign * value >= case.sign * qm.bound(case.problem, "roof").value


def test_bound_is_tight_on_an_odd_cycle():
    assert 4 <= qm.bound(qm.MaxCut(nx.cycle_graph(5)), "sdp:cuts=hypermetric").value < 4.01


@pytest.mark.parametrize("seed", range(6))
def test_bounds_under_each_fixing_are_valid(seed):
    matrix = frustrated(12, seed)
    points = np.array(list(itertools.product((0, 1), repeat=12)))
    values = ((points @ matrix) * points).sum(axis=1)
    form, random = SpinForm.of(data_of(qm.Qubo(matrix)).polynomial), np.random.default_rng(seed)
    partial, warm = np.full(12, FREE, np.int8), None
    for variable in random.permutation(12)[:4]:
        relaxation = Relaxation(form, partial, warm, random)
        list(itertools.islice(relaxation.rounds(Run()), 2))
        inside = ((points == partial) | (partial == FREE)).all(axis=1)
        assert relaxation.bound <= values[inside].min()
        if_fixed = relaxation.bounds_if_fixed(values[inside].min() + 20)
        for bit, (k, i) in itertools.product((0, 1), enumerate(relaxation.free)):
            assert if_fixed[bit, k] <= values[inside & (points[:, i] == bit)].min()
        warm, partial = relaxation.warm_start(), partial.copy()
        partial[variable] = random.integers(2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formulation", "solver", "threads"),
    [(None, "scip", 1), (None, "scip", 3), (None, "highs", 1), ("reduced", "scip", 2)],
)
@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_tree_finds_the_optimum_unaided(formulation, solver, threads, real, seed, monkeypatch):
    """With weak bounds and no heuristics, the answer rests on branching, fixing and pruning."""
    node = "qubo_mip.qubo.bounds.semidefinite_node"
    monkeypatch.setattr("qubo_mip.qubo.driver._OPENING_PATIENCE", 0)
    monkeypatch.setattr(f"{node}.SemidefiniteBound._rounded", lambda *_: np.zeros(20, np.int8))
    monkeypatch.setattr(f"{node}.ENUMERATED", 6)
    monkeypatch.setattr("qubo_mip.semidefinite.relaxation._STEPS_OF_A_ROUND", (2,))
    monkeypatch.setattr(f"{node}._ROUNDS_OF_A_TREE", 0)
    monkeypatch.setattr(f"{node}._ROUNDS_OF_A_BRANCHING", 0)
    monkeypatch.setattr("qubo_mip.qubo.driver.close_margin", lambda *_: None)
    matrix = frustrated(20, seed, density=0.5, real=real)
    result = qm.solve(qm.Qubo(matrix), formulation, "sdp", solver, presolve=False, threads=threads)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(minimum(matrix), rel=1e-12)
    assert result.nodes > 1 or solver == "highs" or formulation
