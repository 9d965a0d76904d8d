import networkx as nx
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from tests.qubo.cases import frustrated

both_solvers = pytest.mark.parametrize("solver", ["highs", "scip"])
any_route = pytest.mark.parametrize("solver", ["highs", "scip", None])
"""With no solver named, a model is recognised."""
both_methods = pytest.mark.parametrize("method", ["mip", None])


@any_route
@pytest.mark.parametrize("formulation", ["standard", "roof", "cut", "triangle"])
def test_neither_persistency_nor_symmetry_leaks_into_a_model(formulation, solver):
    model = qm.build(qm.Qubo([[-5, -1], [0, 7]]), formulation)
    model.x[0].fix(0)
    model.second = pyo.Constraint(expr=model.x[1] >= 1)
    assert qm.solve(model, solver=solver).objective == 7
    for side in (0, 1):
        model = qm.build(qm.MaxCut(nx.star_graph(3)), formulation)
        model.x[0].fix(side)
        assert qm.solve(model, solver=solver).objective == 3


@any_route
def test_cuts_are_dropped_once_their_premises_are_gone(solver):
    model = qm.build(qm.MaxCut(nx.cycle_graph(5)), "cut")
    loosened, relaxed = model.clone(), model.clone()
    loosened.both.deactivate()
    for variable in relaxed.x.values():
        variable.domain = pyo.UnitInterval
    objectives = [qm.solve(m, solver=solver).objective for m in (model, loosened, relaxed)]
    assert objectives == [4, 5, 5]


@both_methods
def test_labels_index_the_model_and_the_solution(method):
    model = qm.build(qm.MaxCut(nx.grid_2d_graph(2, 2)))
    model.x[0, 0].fix(1)
    assert qm.solve(model, method=method).solution == {(0, 0): 1, (0, 1): 0, (1, 0): 0, (1, 1): 1}
    assert pyo.value(model.objective) == 4


@any_route
def test_unbounded_and_infeasible_are_told_apart(solver):
    model = pyo.ConcreteModel()
    model.y, model.n = pyo.Var(), pyo.Var(domain=pyo.Integers, bounds=(0, 5))
    model.goal = pyo.Objective(expr=model.y + model.n)
    with pytest.raises(qm.InputError, match="unbounded"):
        qm.solve(model, solver=solver)
    model.odd = pyo.Constraint(expr=2 * model.n == 3)
    assert qm.solve(model, solver=solver).status == "infeasible"


@both_solvers
def test_a_stopped_search_is_never_infeasible_or_optimal(solver):
    model = qm.build(qm.Qubo(frustrated(60, seed=0)))
    assert qm.solve(model, solver=solver, time_limit=0).status == "unknown"
    result = qm.solve(model, solver=solver, time_limit=0.7)
    assert result.stop == "time_limit"
    assert result.status in ("feasible", "unknown")


@both_methods
def test_start_becomes_the_first_incumbent(method):
    problem, seen = qm.Qubo(frustrated(10, seed=0)), []
    start = dict.fromkeys(range(10), 1)
    qm.solve(qm.build(problem), method=method, start=start, progress=seen.append)
    assert seen[0].objective == problem.evaluate(start)


def test_what_cannot_be_translated_is_named():
    model = qm.build(qm.Qubo([[1, 1], [1, 1]]))
    with pytest.raises(qm.InputError, match="as it stands"):
        qm.solve(model, formulation="cut")
    model.curved = pyo.Constraint(expr=pyo.sin(model.x[0]) <= 1)
    with pytest.raises(qm.InputError, match="curved"):
        qm.solve(model)
    model.curved.deactivate()
    model.special = pyo.SOSConstraint(var=model.x, sos=1)
    with pytest.raises(qm.InputError, match="special"):
        qm.solve(model)
