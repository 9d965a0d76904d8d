"""Every formulation and method, on both solvers, with and without preprocessing."""

from fractions import Fraction
from unittest import mock

import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qubo_mip as qm
from tests.qubo.cases import HUGE, TAME, TIES, WHOLE, WIDE, Case, cases, frustrated, minimum

pytestmark = pytest.mark.slow

ROUTES = [
    (formulation, solver)
    for formulation in qm.formulations(qm.Qubo([]))
    for solver in ("highs", "scip")
    if formulation not in ("quadratic", "convex") or solver == "scip"
]
every_route = pytest.mark.parametrize(("formulation", "solver"), ROUTES)
every_route_of_a_model = pytest.mark.parametrize(
    ("formulation", "solver"), [*ROUTES, *((name, None) for name in dict(ROUTES))]
)
"""With no solver named, a model is recognised."""
with_and_without_presolve = pytest.mark.parametrize("presolve", [True, False])


@every_route
@with_and_without_presolve
@given(case=cases())
def test_formulation_finds_an_optimum(formulation, solver, presolve, case):
    result = qm.solve(case.problem, formulation, solver=solver, presolve=presolve)
    case.assert_solved_exactly(result)
    assert (result.formulation, result.solver) == (formulation, solver)


@every_route
@pytest.mark.parametrize("seed", range(3))
def test_solver_reaches_the_optimum_unaided(formulation, solver, seed, monkeypatch):
    """Without the opening tabu search, a solver that cut off the optimum would be found out."""
    monkeypatch.setattr("qubo_mip.qubo.driver._OPENING_PATIENCE", 0)
    matrix = frustrated(13, seed, density=0.6)
    result = qm.solve(qm.Qubo(matrix), formulation, solver=solver, presolve=False)
    assert (result.status, result.objective) == ("optimal", minimum(matrix))
    assert "enumeration" not in result.phases


@pytest.mark.parametrize("method", [None, "enumerate", "sdp", "mip"])
@with_and_without_presolve
@given(case=cases(kinds=(*TAME, WIDE, HUGE)))
def test_method_finds_an_optimum(method, presolve, case):
    case.assert_solved_exactly(qm.solve(case.problem, method=method, presolve=presolve))


@with_and_without_presolve
@settings(max_examples=150)
@given(case=cases(kinds=(TIES, WHOLE), most=8))
def test_depth_first_finds_an_optimum_unaided(presolve, case):
    with mock.patch("qubo_mip.qubo.driver._OPENING_PATIENCE", 0):
        case.assert_solved_exactly(qm.solve(case.problem, method="depth-first", presolve=presolve))


@given(case=cases())
def test_tabu_claims_only_what_a_bound_proves(case):
    result = qm.solve(case.problem, method="tabu", presolve=False)
    assert result.objective == case.problem.evaluate(result.solution)
    if result.status == "optimal":
        case.assert_solved_exactly(result)
    else:
        case.assert_valid_bound(result.bound)


@every_route_of_a_model
@given(case=cases(kinds=TAME), count=st.integers(0, 8))
def test_model_with_an_added_constraint(formulation, solver, case, count):
    model = qm.build(case.problem, formulation)
    if case.matrix:
        model.chosen = pyo.Constraint(expr=sum(model.x.values()) == count)
    best = case.best(lambda x: sum(x) == count or not x)
    result = qm.solve(model, solver=solver)
    if best is None:
        assert (result.status, result.objective, result.solution) == ("infeasible", None, None)
    else:
        assert result.status == "optimal"
        assert case.values[tuple(v.value for v in model.x.values())] == best
        assert result.objective == pytest.approx(float(best), rel=1e-12, abs=1e-9)


@every_route_of_a_model
@given(case=cases(kinds=[WIDE]))
def test_model_with_wild_coefficients_never_overclaims(formulation, solver, case):
    result = qm.solve(qm.build(case.problem, formulation), solver=solver)
    assert result.status != "infeasible"
    # The model itself holds the coefficients rounded to floats.
    rounding = 1e-15 * (sum(abs(entry) for row in case.matrix for entry in row) + abs(case.offset))
    tolerated = 1e-9 * abs(case.best()) if result.status == "optimal" else 0
    if result.bound is not None:
        assert case.sign * (Fraction(result.bound) - case.best()) <= rounding + tolerated


def test_one_unit_beside_1e18_decides_the_optimum():
    case = Case([[-(10**18), 2 * 10**18], [0, -(10**18) - 1]])
    for formulation, solver in ROUTES:
        result = qm.solve(case.problem, formulation, solver=solver, presolve=False)
        assert (result.objective, result.solution) == (-(10**18) - 1, {0: 0, 1: 1})
