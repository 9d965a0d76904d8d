"""A user's own model, with products of binaries anywhere."""

import itertools
import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from tests.mip.test_export import by_highs, by_scip


def objective(x, c):
    cubic = c[0] * x[0] * x[1] * x[2] - (x[3] + c[1] * x[4] - 1) ** 3 / 2
    return 7 + cubic + c[2] * (1 - x[0]) * (x[1] - x[5]) + c[3] * x[2] ** 2 - x[4] * x[5] * x[4]


def activity(x, c):
    return c[4] * x[0] * x[3] + c[5] * x[1] * x[2] * x[5] + x[4] - (x[0] + x[1]) ** 2


def model_and_optimum(seed):
    c = np.random.default_rng(seed).integers(-4, 5, 6).tolist()
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(6), domain=pyo.Binary)
    model.slack = pyo.Var(bounds=(0, 0.5))
    model.part = pyo.Block()
    model.part.activity = pyo.Expression(expr=activity(model.x, c))
    model.part.row = pyo.Constraint(expr=(-2, model.part.activity - model.slack, 0))
    model.tie = pyo.Constraint(expr=model.x[0] * model.x[5] == model.x[2] * model.x[3])
    model.goal = pyo.Objective(expr=objective(model.x, c) + model.slack, sense=pyo.maximize)
    points = [x for x in itertools.product((0, 1), repeat=6) if x[0] * x[5] == x[2] * x[3]]
    return model, max(
        objective(x, c) + min(0.5, activity(x, c) + 2)
        for x in points
        if -2 <= activity(x, c) <= 0.5
    )


@pytest.mark.parametrize("choice", [{}, {"method": "mip"}, {"solver": "highs"}, {"solver": "scip"}])
@pytest.mark.parametrize("seed", range(8))
def test_solve_leaves_the_model_as_it_was_with_values_loaded(seed, choice):
    model, best = model_and_optimum(seed)
    before = [(str(c), str(c.expr)) for c in (model.goal, model.tie)], model.nvariables()
    result = qm.solve(model, **choice)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    assert pyo.value(model.goal) == pytest.approx(best)
    assert before == ([(str(c), str(c.expr)) for c in (model.goal, model.tie)], model.nvariables())


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("seed", range(4))
def test_export(seed, suffix, tmp_path):
    model, best = model_and_optimum(seed)
    qm.export(model, tmp_path / f"own{suffix}")
    for read in (by_highs, by_scip):
        assert read(tmp_path / f"own{suffix}")[0] == pytest.approx(best)


@pytest.mark.parametrize("seed", range(8))
def test_transformation_serves_pyomos_own_solver_interface(seed):
    model, best = model_and_optimum(seed)
    linear = pyo.TransformationFactory("qubo_mip.linearize").create_using(model)
    assert linear.goal.polynomial_degree() == 1 < model.goal.polynomial_degree()
    pyo.SolverFactory("highs").solve(linear)
    assert pyo.value(linear.goal) == pytest.approx(best)


@pytest.mark.parametrize("first", ["qubo_mip", "pyomo.environ"])
def test_transformation_is_registered_in_either_order_of_imports(first):
    use = "pyomo.environ.TransformationFactory('qubo_mip.linearize').apply_to"
    code = f"import {first}, qubo_mip, pyomo.environ; {use}"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (lambda m: m.x[0] * m.slack * (m.slack + 1), "a product of slack and slack"),
        (lambda m: m.slack**2, "a product of slack and slack, which are both continuous"),
        (lambda m: pyo.exp(m.x[0]), "the term exp"),
        (lambda m: 1 / (1 + m.x[0]), "the term"),
        (lambda m: m.x[0] ** 0.5, "the term"),
    ],
)
def test_any_other_term_is_named_and_nothing_changes(term, message):
    model, _ = model_and_optimum(0)
    model.part.odd = pyo.Constraint(expr=term(model) <= 1)
    for attempt in (qm.solve, pyo.TransformationFactory("qubo_mip.linearize").apply_to):
        with pytest.raises(qm.InputError, match=f"part.odd has {message}"):
            attempt(model)
    assert model.tie.body.polynomial_degree() == 2
