import itertools
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import qubo_mip as qm
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import Run
from qubo_mip.qubo.presolve.derivatives import derivative_relations
from qubo_mip.qubo.presolve.elimination import eliminate_low_degrees
from qubo_mip.qubo.presolve.full import THOROUGH, FullPresolve
from qubo_mip.qubo.presolve.locotope import by_locotope
from qubo_mip.qubo.presolve.reduction import Reduction, with_penalties
from tests.qubo.cases import F6, HUGE, TAME, TIES, WIDE, cases, frustrated, minimum, posiform

pytestmark = pytest.mark.slow

EVERY_KIND = (TIES, TIES, TIES, *TAME, WIDE, HUGE)


def values_of(f):
    points = itertools.product((0, 1), repeat=f.size)
    return {x: f.value_at(f.energy(np.array(x, np.int8))) for x in points}


def satisfies(x, relations):
    truth = [bit ^ negated for bit in (*x, 1) for negated in (0, 1)]
    return not any(truth[u] and truth[v] for u, v in relations)


def assert_keeps_an_optimum(f, best, reduction):
    values = values_of(reduction.rest)
    assert reduction.bound <= min(values.values()) == best
    assert any(satisfies(x, reduction.relations) for x in values if values[x] == best)
    for x, value in values.items():
        assert f.value_at(f.energy(reduction.lifting.lift(np.array(x, np.int8)))) == value


@pytest.mark.parametrize("rule", ["elimination", "derivatives", "probing", "locotope"])
@settings(max_examples=120)
@given(case=cases(kinds=EVERY_KIND))
def test_each_rule_alone_and_repeated(rule, case):
    f = data_of(case.problem).polynomial
    reduction = Reduction.of_nothing(f)
    presolve = FullPresolve(reduction, None, THOROUGH)
    presolve._patience = 0  # a poor incumbent must do no harm
    apply = {
        "elimination": lambda reduction, _: eliminate_low_degrees(reduction),
        "derivatives": presolve._by_derivatives,
        "probing": presolve._by_probing,
        "locotope": by_locotope,
    }[rule]
    for _ in range(3):
        reduction = apply(reduction, Run()) if reduction.rest.size else reduction
        assert_keeps_an_optimum(f, case.sign * case.best(), reduction)


@pytest.mark.parametrize("level", ["full", "full:locotope=yes"])
@settings(max_examples=100)
@given(case=cases(kinds=EVERY_KIND, most=8))
def test_reduced_problem_lifts_to_an_optimum(level, case):
    presolved = qm.presolve(case.problem, level)
    case.assert_valid_bound(presolved.bound)
    assert any(all(x[i] == bit for i, bit in presolved.fixed.items()) for x in case.optima)
    result = qm.solve(presolved.reduced, method="enumerate", presolve=False)
    assert float(result.objective) == float(case.best())
    assert tuple(presolved.lift(result.solution).values()) in case.optima


@pytest.mark.parametrize("seed", range(60))
def test_larger_functions_with_ties(seed):
    random = np.random.default_rng(seed)
    weights = np.triu(
        random.integers(-1, 2, (20, 20)) * (random.random((20, 20)) < 0.3 + seed / 100), 1
    )
    matrix = 2 * weights + np.diag(
        random.integers(-1, 2, 20) * (seed % 2) - (weights + weights.T).sum(1)
    )
    problem = qm.Qubo(matrix * (0.1 if seed % 5 == 0 else 1))
    presolved = qm.presolve(problem, "full")
    parts = [qm.solve(part, method="enumerate", presolve=False) for part in presolved.components]
    x = np.array(list(presolved.lift(*(part.solution for part in parts)).values()))
    assert x @ matrix @ x == minimum(matrix)
    assert presolved.bound <= problem.evaluate(x)


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("seed", range(2))
def test_implications_become_cuts_of_roof(solver, seed, monkeypatch):
    monkeypatch.setattr("qubo_mip.qubo.driver._OPENING_PATIENCE", 0)
    problem = qm.generate("pardalos-rodgers", seed + 1, size=60, density=0.27)
    expected = qm.solve(problem, method="sdp", presolve=False).objective
    with mock.patch("qubo_mip.qubo.formulations.roof.with_penalties", wraps=with_penalties) as told:
        result = qm.solve(problem, "roof", solver=solver)
    assert (result.status, result.objective) == ("optimal", expected)
    assert len(told.call_args.args[1]) > 0


def test_exported_roof_model_holds_the_implications(tmp_path):
    qm.export(qm.generate("gka5c"), tmp_path / "model.lp", "roof")
    assert "implication" in (tmp_path / "model.lp").read_text()


@pytest.mark.parametrize("scale", [1, 0.1])
def test_elimination_solves_a_series_parallel_graph(scale):
    random, graph = np.random.default_rng(0), nx.path_graph(2)
    for v in range(2, 18):
        graph.add_edges_from((v, u) for u in list(graph.edges)[random.integers(len(graph.edges))])
    matrix = frustrated(18, 1) * (nx.to_numpy_array(graph) + np.eye(18)) * scale
    rest = eliminate_low_degrees(Reduction.of_nothing(data_of(qm.Qubo(matrix)).polynomial)).rest
    assert (rest.size, float(rest.constant)) == (0, pytest.approx(minimum(matrix)))


def test_tavares_example_4_1():
    relations = derivative_relations(data_of(qm.Qubo(F6)).polynomial, Run())
    assert [8, 10] in np.sort(relations).tolist()  # x5 x6 = 0


def test_tavares_examples_5_2_to_5_6():
    without = qm.presolve(qm.Qubo(F6[:5, :5]))
    assert (without.strong, list(without.fixed.values())) == ({}, [0, 0, 1, 0, 1])
    with_x6 = qm.presolve(qm.Qubo(F6[:5, :5] + np.diag(F6[:5, 5]), offset=-1))
    assert (with_x6.strong, with_x6.bound) == ({0: 1, 2: 0, 3: 1, 4: 0}, -4)
    for e, strong in ((Fraction(1, 2), {0: 0, 2: 0}), (0, {})):
        presolved = qm.presolve(qm.Qubo([[2 + e, -1, -2], [0, 0, 1], [0, 0, 1]], offset=1))
        assert (presolved.strong, presolved.bound) == (strong, 1)


def test_tavares_example_7_1():
    problem = posiform(
        (2, 1, -2),
        (4, -1, 2),
        (2, 2, -3),
        (2, -2, 3),
        (2, 1, 3),
        (4, -1, -3),
        (2, 4, -5),
        (2, -4, 5),
        (2, 5, -1),
    )
    presolved = qm.presolve(problem)
    assert (presolved.bound, presolved.fixed, presolved.strong) == (0, {4: 0, 5: 0}, {})
    assert qm.bound(problem, "cubic").value == qm.presolve(problem, "full").bound == 2


def test_jaumard_and_ribeiro_fixings():
    problem = posiform(
        *(
            (1, u, v)
            for u, v in [(1, 2), (2, -1), (-1, -3), (4, 1), (2, -3), (-2, -4), (5, -6), (6, -5)]
        )
    )
    assert {1: 0, 2: 0, 3: 1, 4: 1}.items() <= qm.presolve(problem).fixed.items()


@pytest.mark.parametrize(
    ("size", "best"), [(25, -3912), (50, -31275), (75, -105487), (125, -488312)]
)
def test_family_n_needs_no_search(size, best):
    result = qm.solve(qm.generate("family-n", size=size))
    assert (result.status, result.objective, result.nodes) == ("optimal", best, 0)


@pytest.mark.parametrize(
    ("letter", "count", "published"), [("a", 8, 64), ("b", 10, 68.2), ("c", 7, 30.2)]
)
def test_removes_as_much_as_table_7_1(letter, count, published):
    presolved = [qm.presolve(qm.generate(f"gka{k + 1}{letter}"), "full") for k in range(count)]
    assert np.mean([100 - 100 * p.remaining / p.variables for p in presolved]) >= published - 0.1


def test_locotope_fixes_what_the_flow_cannot():
    problem = qm.generate("gka3a")
    by_locotope_alone = by_locotope(Reduction.of_nothing(data_of(problem).polynomial), Run())
    assert by_locotope_alone.rest.size < 70
    f = by_locotope_alone.rest
    rest = data_of(problem).subproblem(range(f.size), f)
    assert qm.solve(rest).objective == -6037


def test_without_time_nothing_is_lost():
    presolved = qm.presolve(qm.generate("gka3a"), "full", time_limit=0)
    assert presolved.bound <= -6037 == qm.solve(presolved.reduced).objective
