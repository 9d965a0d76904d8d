"""Assignments with spare columns or missing cells, beyond what the tests of every kind cover."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import qubo_mip as qm
from qubo_mip.bottleneck.probes.assignment import AssignmentProbe
from qubo_mip.core.problem import data_of
from qubo_mip.structures.assignment.complete import CompleteAssignment
from qubo_mip.structures.operations import penalties, relax
from tests.conflicts import cases as conflict_cases
from tests.pairs import cases as pair_cases

WIDE = [(pair_cases.case, kind) for kind in pair_cases.KINDS if "wide" in kind]
WIDE.append((conflict_cases.case, "wide assignment"))


@pytest.mark.parametrize(("case", "kind"), WIDE)
def test_a_stored_problem_is_the_same(case, kind, tmp_path):
    for small in (case(kind, seed) for seed in range(25)):
        qm.write(small.problem, tmp_path / "a.json")
        again = qm.read(tmp_path / "a.json")
        assert list(again.labels) == list(small.problem.labels)
        small.assert_solved(qm.solve(again))


def test_formats_keep_spare_locations_or_refuse(tmp_path):
    problem = qm.qap([[0, 3], [1, 0]], [[0, 5, 9], [7, 0, 2], [8, 4, 0]])
    qm.write(problem, tmp_path / "a.qplib")
    assert qm.solve(qm.read(tmp_path / "a.qplib")).objective == qm.solve(problem).objective == 10
    with pytest.raises(qm.InputError, match="the same order"):
        qm.write(problem, tmp_path / "a.dat", format="qaplib")


def test_the_oracle_and_its_penalties_on_one_shape_with_changing_costs():
    random, shape = np.random.default_rng(0), CompleteAssignment(range(5), 7).shape()
    x, penalty = np.empty(35), np.empty(35)
    for _ in range(20):
        cost = random.integers(-20, 20, 35).astype(float)
        lowest = relax(shape, cost, x)
        penalties(shape, cost, x, penalty)
        assert (
            lowest
            == cost @ x
            == cost.reshape(5, 7)[linear_sum_assignment(cost.reshape(5, 7))].sum()
        )
        for e in range(35):
            steered = (cost + (1000 if x[e] else -1000) * (np.arange(35) == e)).reshape(5, 7)
            assert cost.reshape(5, 7)[linear_sum_assignment(steered)].sum() >= lowest + penalty[e]


@pytest.mark.slow
@pytest.mark.parametrize("width", [5, 63, 64, 65, 130])
@pytest.mark.parametrize("remembered", [1, 10**6])
def test_the_probe_lists_each_solution_once_as_it_tightens(width, remembered, monkeypatch):
    monkeypatch.setattr("qubo_mip.bottleneck.probes.assignment._MOST_REMEMBERED_WORDS", remembered)
    costs = np.random.default_rng(width).integers(100, size=(3, width, 3, width))
    problem = data_of(qm.qbap(costs))
    columns = np.array(list(itertools.permutations(range(width), 3))).T
    rows = itertools.product(range(3), repeat=2)
    worst = np.max([costs[i, columns[i], k, columns[k]] for i, k in rows], axis=0)
    loose, tight = np.sort(worst)[[40, 15]].tolist()
    probe, found = AssignmentProbe(problem, problem.level_at(loose)), []
    while not probe.finished:
        if (x := probe.advance()) is not None:
            assert problem.fault(x) is None
            assert problem.value(x) <= (loose if len(found) < 5 else tight)
            found.append((tuple(np.flatnonzero(x)), problem.value(x)))
            if len(found) == 5:
                probe.tighten(problem.level_at(tight))
    assert len(set(found)) == len(found)
    assert sum(value <= tight for _, value in found) == (worst <= tight).sum()


@pytest.mark.slow
@pytest.mark.parametrize("order", [64, 70])
def test_dense_conflicts_beyond_one_word_are_searched_exactly(order):
    """Only the identity and its mirror image put a path on a line with no gap."""
    line = abs(np.subtract.outer(range(order), range(order)))
    result = qm.solve(qm.qbap(flows=1 * (line == 1), distances=line), time_limit=60)
    assert (result.status, result.objective) == ("optimal", 1)


def test_a_search_that_is_too_large_is_stated(monkeypatch):
    monkeypatch.setattr("qubo_mip.bottleneck.probes.assignment._MOST_WORDS_OF_DOMAINS", 0)
    monkeypatch.setattr("qubo_mip.bottleneck.problem._MOST_ELEMENTS_IN_CONFLICT", 0)
    problem = qm.qbap(np.random.default_rng(0).integers(1000, size=(8, 9, 8, 9)))
    assert any("too large" in note for note in qm.solve(problem, time_limit=3).notes)


def test_few_facilities_among_many_locations():
    random = np.random.default_rng(0)
    A, B = random.integers(-9, 9, (2, 2)), random.integers(99, size=(70, 70))
    pairs = itertools.permutations(range(70), 2)
    best = min((A * B[np.ix_(pair, pair)]).sum() for pair in pairs)
    result = qm.solve(qm.qap(A, B))
    assert (result.status, result.objective) == ("optimal", best)


def test_the_costs_of_missing_cells_are_ignored():
    costs = np.ones((2, 2, 2, 2))
    costs[0, 0] = np.inf
    assert qm.solve(qm.qbap(costs, cells=[(0, 1), (1, 0)])).solution == [(0, 1), (1, 0)]


@pytest.mark.parametrize("cells", [[(0, 3)], [(-1, 0)], [(0, 0.5)], [0], [(0, 0, 0)], [], 7])
def test_a_cell_outside_the_grid_is_refused(cells):
    with pytest.raises(qm.InputError, match="row, column"):
        qm.qbap(np.ones((2, 3, 2, 3)), cells=cells)


def test_a_column_is_taken_once():
    for problem in (qm.apc(np.ones((2, 3))), qm.qap(np.ones((2, 2)), np.ones((3, 3)))):
        with pytest.raises(qm.InputError, match="at most one"):
            problem.evaluate([(0, 1), (1, 1)])
