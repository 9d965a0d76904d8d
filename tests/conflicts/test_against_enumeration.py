import os

import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from qubo_mip.core.problem import data_of
from tests.conflicts.cases import KINDS, case, names
from tests.mip.test_export import by_highs, by_scip

pytestmark = pytest.mark.slow

SEEDS = range(int(os.environ["QUBO_MIP_EXAMPLES"]))
EXACT = ("branch", "mip", "lagrangian", "matroid")
both_solvers = pytest.mark.parametrize("solver", ["highs", "scip"])
any_route = pytest.mark.parametrize("solver", ["highs", "scip", None])
"""With no solver named, a model is recognised."""
every_formulation = pytest.mark.parametrize(("kind", "formulation"), names("formulations"))


@pytest.fixture
def unaided(monkeypatch):
    """Small instances never outlast the short cuts, so switch them off."""
    branch = "qubo_mip.conflicts.methods.branch"
    monkeypatch.setattr(f"{branch}._BACKTRACKING_WORK", 0)
    monkeypatch.setattr(f"{branch}._TABU_STEPS", 0)
    monkeypatch.setattr(f"{branch}.greedy_packing", lambda *_: None)
    monkeypatch.setattr("qubo_mip.conflicts.easy_trees._MOST_INTERSECTION_WORK", 0)
    monkeypatch.setattr("qubo_mip.conflicts.easy_assignments._MOST_ASSIGNMENT_WORK", 0)
    monkeypatch.setattr("qubo_mip.conflicts.bounds.lagrangian._STEPS_PER_ROUND", 2)


@every_formulation
@both_solvers
@pytest.mark.parametrize("presolve", [True, False])
def test_formulation(kind, formulation, solver, presolve, unaided):
    for seed in SEEDS:
        small = case(kind, seed)
        small.assert_solved(qm.solve(small.problem, formulation, solver=solver, presolve=presolve))


@pytest.mark.parametrize(("kind", "method"), names("methods"))
@pytest.mark.parametrize("presolve", [True, False])
def test_method(kind, method, presolve):
    for seed in SEEDS:
        small = case(kind, seed)
        result = qm.solve(small.problem, method=method, presolve=presolve)
        (small.assert_solved if method in EXACT else small.assert_honest)(result)
        if method == "feasibility":
            assert (result.solution is not None) == bool(small.values) != bool(result.proof)


@pytest.mark.parametrize(("kind", "method"), [n for n in names("methods") if n[1] in EXACT])
def test_exact_method_unaided(kind, method, unaided):
    for seed in range(len(SEEDS) * (10 if method == "branch" else 2)):
        small = case(kind, seed)
        small.assert_solved(qm.solve(small.problem, method=method, presolve=False))


@pytest.mark.parametrize(("kind", "method"), names("bounds"))
def test_no_bound_passes_the_optimum(kind, method):
    for seed in range(3 * len(SEEDS)):
        small = case(kind, seed)
        small.assert_valid_bound(qm.bound(small.problem, method).value)


@pytest.mark.parametrize(("kind", "level"), names("presolve_levels"))
def test_presolve_keeps_an_optimum(kind, level):
    for seed in range(5 * len(SEEDS)):
        small = case(kind, seed)
        reduced = qm.presolve(small.problem, level)
        small.assert_valid_bound(reduced.bound)
        assert all((e in x) == bit for x in small.values for e, bit in reduced.strong.items())
        if small.values:
            lifted = reduced.lift(*(qm.solve(part).solution for part in reduced.components))
            assert small.values[frozenset(lifted)] == small.best
            assert all((e in lifted) == bit for e, bit in reduced.fixed.items())


def tame_seeds(kind):
    """A model holds floats, and so cannot be exact on the wide and the huge numbers."""
    for seed in SEEDS:
        problem = case(kind, seed).problem
        rows = getattr(data_of(problem).structure, "rows", [])
        if abs(data_of(problem).whole * data_of(problem).unit).sum() < 1e4 and all(
            abs(r.limit) < 1e4 for r in rows
        ):
            yield seed


@every_formulation
@any_route
def test_model_with_an_added_constraint(kind, formulation, solver):
    for seed in tame_seeds(kind):
        small = case(kind, seed)
        model, banned = qm.build(small.problem, formulation), small.problem.labels[:1]
        model.banned = pyo.Constraint(range(len(banned)), rule=lambda m, _: m.x[banned[0]] == 0)  # noqa: B023
        values = {x: value for x, value in small.values.items() if x.isdisjoint(banned)}
        result = qm.solve(model, solver=solver)
        assert result.status == ("optimal" if values else "infeasible")
        if values:
            assert small.sign * values[frozenset(result.solution)] == min(
                small.sign * value for value in values.values()
            )


@every_formulation
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_export(kind, formulation, suffix, tmp_path):
    path = tmp_path / f"model{suffix}"
    for seed in tame_seeds(kind):
        small = case(kind, seed)
        if formulation.startswith("cutset"):
            with pytest.raises(qm.InputError, match=r"lazy rows.*flow\+"):
                qm.export(small.problem, path, formulation)
            continue
        qm.export(small.problem, path, formulation)
        for read in (by_highs, by_scip):
            assert read(path)[0] == (pytest.approx(float(small.best)) if small.values else None)


@pytest.mark.parametrize("kind", KINDS)
def test_the_cases_are_varied(kind):
    solutions = [len(case(kind, seed).values) for seed in range(30)]
    assert min(solutions) == 0
    assert sum(count > 5 for count in solutions) >= 5
