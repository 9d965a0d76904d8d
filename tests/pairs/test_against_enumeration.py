import itertools
import os

import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from qubo_mip.core.problem import data_of
from tests.mip.test_export import by_highs, by_scip
from tests.pairs.cases import KINDS, case, is_tame, names

pytestmark = pytest.mark.slow

COUNT = int(os.environ["QUBO_MIP_EXAMPLES"])
SEEDS, FEW_SEEDS = range(COUNT), range(COUNT // 3)
EXACT = ("threshold", "top-down", "mip", "branch", "gilmore-lawler", "assad-xu")
BOTTLENECKS = [kind for kind in KINDS if kind.startswith("bottleneck")]
both_solvers = pytest.mark.parametrize("solver", ["highs", "scip"])
any_route = pytest.mark.parametrize("solver", ["highs", "scip", None])
"""With no solver named, a model is recognised."""
every_formulation = pytest.mark.parametrize(("kind", "formulation"), names("formulations"))


@pytest.fixture
def unaided(monkeypatch):
    """On small instances the heuristics find the optimum, and would hide a faulty search."""
    monkeypatch.setattr("qubo_mip.structures.pair_walk.PairWalker.walk", lambda _, x, *a, **k: x)
    monkeypatch.setattr("qubo_mip.bottleneck.bandwidth.layouts.LayoutSearch.attempt", lambda *_: 0)
    monkeypatch.setattr("qubo_mip.bottleneck.threshold.semi_greedy", lambda _: None)
    monkeypatch.setattr("qubo_mip.quadratic.node_bound.LARGEST_ORDER", 2)
    monkeypatch.setattr("qubo_mip.quadratic.heuristics._REPACKINGS_PER_WALK", 0)
    monkeypatch.setattr("qubo_mip.quadratic.subtrees.limits.WORK_OF_A_CALL", 200)


@every_formulation
@both_solvers
@pytest.mark.parametrize("presolve", [True, False])
def test_formulation(kind, formulation, solver, presolve, unaided):
    for small in (case(kind, seed) for seed in FEW_SEEDS):
        small.assert_solved(qm.solve(small.problem, formulation, solver=solver, presolve=presolve))


@pytest.mark.parametrize(("kind", "method"), names("methods"))
def test_method(kind, method):
    for small in (case(kind, seed) for seed in FEW_SEEDS):
        if method == "approximate-qubo" and data_of(small.problem).structure.covering_row() is None:
            continue
        result = qm.solve(small.problem, method=method)
        (small.assert_solved if method in EXACT else small.assert_honest)(result)
        assert result.solution is not None or not small.values or kind == "bottleneck system"


@pytest.mark.parametrize(("kind", "method"), [n for n in names("methods") if n[1] in EXACT])
def test_search_unaided(kind, method, unaided):
    for small in (
        case(kind, seed) for seed in (FEW_SEEDS if method == "mip" else range(3 * COUNT))
    ):
        small.assert_solved(qm.solve(small.problem, method=method, presolve=False))


@pytest.mark.parametrize("kind", BOTTLENECKS)
@pytest.mark.parametrize("method", ["threshold", "top-down"])
@both_solvers
def test_probes_on_a_solver(kind, method, solver, unaided):
    for small in (case(kind, seed) for seed in FEW_SEEDS):
        small.assert_solved(qm.solve(small.problem, method=method, solver=solver, presolve=False))


@pytest.mark.parametrize(("kind", "method"), names("bounds"))
def test_no_bound_passes_the_optimum(kind, method):
    for small in (case(kind, seed) for seed in range(3 * COUNT)):
        small.assert_valid_bound(qm.bound(small.problem, method).value)


@every_formulation
@any_route
def test_model_with_an_added_constraint(kind, formulation, solver):
    for small in filter(is_tame, (case(kind, seed) for seed in FEW_SEEDS)):
        model, banned = qm.build(small.problem, formulation), small.problem.labels[0]
        model.banned = pyo.Constraint(expr=model.x[banned] == 0)
        values = [small.sign * value for x, value in small.values.items() if banned not in x]
        result = qm.solve(model, solver=solver)
        assert result.status == ("optimal" if values else "infeasible")
        if values:
            assert small.sign * result.objective == pytest.approx(float(min(values)))
            assert small.sign * small.values[frozenset(result.solution)] == min(values)


def test_a_model_on_which_scips_own_defaults_lose_the_optimum():
    small = case("sum system", 6)
    model = qm.build(small.problem, "rlt")
    model.banned = pyo.Constraint(expr=model.x[0] == 0)
    assert qm.solve(model, solver="scip").objective == 154


@every_formulation
def test_export(kind, formulation, tmp_path):
    for seed, suffix in zip(FEW_SEEDS, itertools.cycle([".lp", ".mps"])):
        small, path = case(kind, seed), tmp_path / f"model{suffix}"
        if is_tame(small) and small.values:
            qm.export(small.problem, path, formulation)
            for read in (by_highs, by_scip):
                assert read(path)[0] == pytest.approx(float(small.best), abs=1e-4)


@pytest.mark.parametrize("kind", BOTTLENECKS)
def test_conflict_model_at_a_threshold(kind):
    for small in (case(kind, seed) for seed in SEEDS):
        if small.values:
            found = qm.solve(small.problem.at_threshold(small.best))
            assert small.values[frozenset(found.solution)] == small.best
            beyond = small.best - small.sign * (abs(small.best) + 1) / 10**12
            assert qm.solve(small.problem.at_threshold(beyond)).status == "infeasible"


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind.startswith("sum")])
def test_penalised_qubo_has_the_same_optimum(kind):
    cases = (case(kind, seed) for seed in itertools.count())
    fitting = (one for one in cases if one.values and len(one.problem.to_qubo().labels) <= 24)
    for small in itertools.islice(fitting, COUNT // 2):
        result = qm.solve(small.problem.to_qubo(), method="enumerate")
        chosen = frozenset(e for e in small.problem.labels if result.solution[e])
        assert small.values[chosen] == small.best
        assert float(result.objective) == float(small.best)
