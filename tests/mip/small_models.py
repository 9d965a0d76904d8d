"""Writing a small model in a line, and checking its optimum."""

import pyomo.environ as pyo

import qubo_mip as qm

SPARE, COUNT = {"bounds": (0, None)}, {"domain": pyo.NonNegativeIntegers}


def model_of(objective, *rows, **variables):
    """With the binary x; each of the functions takes the model."""
    model = pyo.ConcreteModel()
    model.x, model.rows = pyo.Var(domain=pyo.Binary), pyo.ConstraintList()
    for name, keywords in variables.items():
        model.add_component(name, pyo.Var(**keywords))
    for row in rows:
        model.rows.add(row(model))
    model.cost = pyo.Objective(expr=objective(model))
    return model


def assert_optimum(target, solver, optimum):
    result = qm.solve(target, solver=solver, time_limit=60)
    assert (result.status, result.objective) == ("optimal", optimum)
    assert not any("contradicts" in note for note in result.notes)
    return result
