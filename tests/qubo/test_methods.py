"""The exact methods and the heuristics of the literature."""

import itertools
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings

import qubo_mip as qm
from qubo_mip.qubo.family import TEXTBOOK_HEURISTICS
from tests.qubo.cases import F6, HUGE, TAME, TIES, WIDE, Case, cases, frustrated, minimum, posiform

pytestmark = pytest.mark.slow

EXACT = [
    ("iterated", None),
    ("iterated", "highs"),
    *(
        (f"roof-branch:bound={name}", None)
        for name in ("roof", "iterated", "squeezed", "project-lift", "sdp")
    ),
    *itertools.product(
        [f"gquad{k}:circuits={kind}" for k in (1, 2) for kind in ("cheapest", "shortest")],
        ["highs", "scip"],
    ),
]


def variants(name):
    parameters = TEXTBOOK_HEURISTICS[name].parameters
    for values in itertools.product(*(parameter.choices for parameter in parameters.values())):
        settings = ",".join(map("=".join, zip(parameters, values, strict=True)))
        yield f"{name}:{settings}".rstrip(":")


@pytest.fixture
def unaided(monkeypatch):
    monkeypatch.setattr("qubo_mip.qubo.driver._OPENING_PATIENCE", 0)
    monkeypatch.setattr("qubo_mip.qubo.driver.close_margin", lambda *_: None)
    monkeypatch.setattr("qubo_mip.qubo.methods.roof_branch._ENUMERATED", 2)
    monkeypatch.setattr("qubo_mip.qubo.bounds.nodes.ENUMERATED", 2)


def submodular(case):
    """The case with each pair turned against the objective."""
    size = range(len(case.matrix))
    entries = [
        [case.sign * abs(case.matrix[i][j]) * (-3 if i == j else 1) for j in size] for i in size
    ]
    return Case(entries, case.offset, case.sense)


@pytest.mark.parametrize(("method", "solver"), EXACT)
@settings(max_examples=15)
@given(case=cases(kinds=(TIES, *TAME, WIDE, HUGE)))
def test_exact_method(method, solver, case):
    result = qm.solve(case.problem, method=method, solver=solver, presolve=False)
    case.assert_solved_exactly(result)
    assert result.method == method


@pytest.mark.parametrize(("method", "solver"), EXACT)
@pytest.mark.parametrize("seed", range(2))
def test_exact_method_unaided(method, solver, seed, unaided):
    matrix = frustrated(10, seed, density=0.7)
    result = qm.solve(qm.Qubo(matrix), method=method, solver=solver, presolve=False)
    assert (result.status, result.objective) == ("optimal", minimum(matrix))


@pytest.mark.parametrize("method", ["iterated", "roof-branch", "gquad1", "gquad2"])
def test_exact_method_cut_short(method):
    result = qm.solve(qm.generate("gka5d"), method=method, time_limit=0.7)
    assert result.status == "feasible"
    assert result.bound <= -11626 <= result.objective


@pytest.mark.parametrize("method", ["gquad1", "gquad2"])
def test_jaumard_and_ribeiro_example(method, unaided):
    problem = posiform(
        (8, 1, 3),
        (6, 1, -3),
        (3, -1, 3),
        (11, -1, -3),
        (2, 4, 5),
        (11, 4, -5),
        (3, -4, 5),
        (16, -4, -5),
        (2, 1, 2),
        (0.5, -2, 3),
        (1, -3, -5),
    )
    result = qm.solve(problem, method=method, presolve=False)
    assert (result.status, result.objective) == ("optimal", 5)
    assert result.solution == {1: 0, 2: 1, 3: 1, 4: 1, 5: 1}


@pytest.mark.parametrize("order", range(4))
@settings(max_examples=100)
@given(case=cases(kinds=(TIES, *TAME, WIDE, HUGE), most=8).map(submodular))
def test_dca(order, case):
    with mock.patch("qubo_mip.qubo.driver._OPENING_PATIENCE", 0):
        case.assert_solved_exactly(
            qm.solve(case.problem, method=f"dca:order={order}", presolve=False)
        )


@pytest.mark.parametrize("order", range(3))
@pytest.mark.parametrize("accuracy", [0, 20, 150])
@pytest.mark.parametrize("density", [0.15, 0.4, 1])
@pytest.mark.parametrize("presolve", [False, True])
def test_dca_is_within_its_accuracy(order, accuracy, density, presolve, unaided):
    for seed in range(5):
        problem = qm.generate("qcp", seed, size=22, density=density)
        best = qm.solve(problem, method="enumerate", presolve=False).objective
        result = qm.solve(
            problem, method=f"dca:order={order},accuracy={accuracy}", presolve=presolve
        )
        assert result.objective <= best <= result.bound <= result.objective + accuracy
        assert result.stop == ("completed" if result.status == "optimal" else "gap_limit")


def test_dca_keeps_a_relative_gap():
    problem = qm.generate("qcp", size=150)
    exact, rough = qm.solve(problem, method="dca"), qm.solve(problem, method="dca", gap=0.2)
    assert rough.objective <= exact.objective <= rough.bound <= 1.2 * rough.objective
    assert rough.nodes < exact.nodes


@pytest.mark.parametrize("method", ["dca", "ageev"])
def test_method_says_why_it_does_not_apply(method):
    with pytest.raises(qm.InputError, match=r"supermodular.*product of 0 and 1 has a negative"):
        qm.solve(qm.Qubo(F6), method=method)


@pytest.mark.parametrize("name", [name for name in TEXTBOOK_HEURISTICS if name != "ageev"])
@settings(max_examples=20)
@given(case=cases(kinds=(TIES, *TAME, WIDE)))
def test_heuristic_claims_only_what_a_bound_proves(name, case):
    for method in list(variants(name))[:: 7 if len(case.matrix) < 7 else 1]:
        result = qm.solve(case.problem, method=method)
        assert result.objective == case.problem.evaluate(result.solution)
        if result.status == "optimal":
            case.assert_solved_exactly(result)
        else:
            case.assert_valid_bound(result.bound)


def flips(problem, solution, count):
    for chosen in itertools.combinations(solution, count):
        yield problem.evaluate(solution | {v: 1 - solution[v] for v in chosen})


@pytest.mark.parametrize(
    "method", [*variants("local-search"), "local", "local2", "one-pass:descent=yes"]
)
def test_local_search_ends_at_a_local_optimum(method):
    # From the centre, every slope of a max-cut is zero.
    for problem in (
        qm.generate("torus", side=4, weights="signs"),
        qm.Qubo(-frustrated(15, 1), sense="max"),
    ):
        result = qm.solve(problem, method=method)
        assert max(flips(problem, result.solution, 1)) <= result.objective
        assert method != "local2" or max(flips(problem, result.solution, 2)) <= result.objective


@pytest.mark.parametrize("method", [*variants("ddt"), *variants("one-pass"), "greedy"])
def test_constructive_heuristic_comes_close(method):
    assert qm.solve(qm.generate("gka2d"), method=method).objective <= -6579 * 0.85


@pytest.mark.parametrize("seed", range(10))
def test_expectation_beats_the_mean_of_each_cardinality(seed):
    case = Case(frustrated(8, seed).tolist())
    means = [np.mean([v for x, v in case.values.items() if sum(x) == k]) for k in range(9)]
    assert qm.solve(case.problem, method="expectation").objective <= min(means)


def test_greedy_takes_a_pair_when_no_single_helps():
    assert qm.solve(qm.Qubo([[1, -5], [0, 1]]), method="greedy").objective == -3


@given(case=cases(kinds=TAME).map(submodular))
def test_ageev_is_within_twice_the_optimum(case):
    base = case.sign * case.offset + sum(case.sign * row[i] for i, row in enumerate(case.matrix))
    found = case.sign * qm.solve(case.problem, method="ageev").objective
    assert found - base <= 2 * (case.sign * case.best() - base) + 1e-6


@pytest.mark.parametrize(
    ("letter", "optima", "published"),
    [
        ("a", [3414, 6063, 6037, 8598, 5737, 3980, 4541, 11109], 0.24),
        ("b", [133, 121, 118, 129, 150, 146, 160, 145, 137, 154], 10.97),
        ("c", [5058, 6213, 6665, 7398, 7362, 5824, 7225], 0.14),
    ],
)
def test_acsiom_meets_table_6_17(letter, optima, published):
    found = [
        qm.solve(qm.generate(f"gka{k + 1}{letter}"), method="acsiom") for k in range(len(optima))
    ]
    shortfall = [
        100 + 100 * result.objective / best for result, best in zip(found, optima, strict=True)
    ]
    assert np.mean(shortfall) == pytest.approx(published, abs=0.01)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("dca:order=two", "order must be a whole number"),
        ("dca:accuracy=-1", "accuracy must be a number of at least 0"),
        ("dca:ordre=1", "did you mean 'order'"),
        ("tabu:order=1", "has no parameters"),
        ("one-pass:rule=best", "unknown rule 'best'"),
    ],
)
def test_bad_parameter(method, message):
    with pytest.raises(qm.InputError, match=message):
        qm.solve(qm.Qubo([[1]]), method=method)
