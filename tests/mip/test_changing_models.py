"""Params, fixed variables and suffixes in a user's own model."""

import itertools

import pyomo.environ as pyo
import pytest

import qubo_mip as qm

linearize = pyo.TransformationFactory("qubo_mip.linearize").apply_to

TERMS = {
    "factor": lambda x, p: p * x[0] * x[1] + x[2],
    "linear part": lambda x, p: x[0] * x[1] - p * x[2] + p,
    "cube": lambda x, p: (p * x[0]) ** 3 - x[1],
    "cube of a sum": lambda x, p: (p * x[0] - x[1] + x[2] - p) ** 3,
    "divisor": lambda x, p: x[0] * x[1] * x[2] / (p + 1) - x[0] / 8,
    "function": lambda x, p: pyo.exp(p) * x[0] * (1 - x[2]),
    "cancelled": lambda x, p: x[0] * x[1] - x[1] * x[0],
}


def new_model(p=0):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), domain=pyo.Binary)
    model.p = pyo.Param(initialize=p, mutable=True)
    return model


def maximum(model):
    as_it_stands = qm.solve(model, solver="highs").objective
    assert qm.solve(model).objective == pytest.approx(as_it_stands)
    return as_it_stands


@pytest.mark.slow
@pytest.mark.parametrize("in_row", [False, True])
@pytest.mark.parametrize(("first", "fixed"), [(0, None), (1, None), (1, 0), (0, 1)])
@pytest.mark.parametrize("name", TERMS)
def test_a_linearized_model_follows_later_changes(name, first, fixed, in_row):
    model, term = new_model(first), TERMS[name]
    model.z = pyo.Var()
    model.row = pyo.Constraint(expr=model.z <= (term(model.x, model.p) if in_row else 0))
    model.goal = pyo.Objective(
        expr=model.z + (0 if in_row else term(model.x, model.p)), sense=pyo.maximize
    )
    if fixed is not None:
        model.x.fix(fixed)
    linearize(model)
    model.x.unfix()
    for p in (3, 0, -2):
        model.p = p
        assert {model.goal.polynomial_degree(), model.row.body.polynomial_degree()} == {1}
        best = max(term(x, p) for x in itertools.product((0, 1), repeat=3))
        assert maximum(model) == pytest.approx(best)


@pytest.mark.parametrize("relation", [lambda a, b: a == b, lambda a, b: (0, a, b)])
def test_limits_stay_mutable(relation):
    model = new_model()
    model.row = pyo.Constraint(expr=relation(model.x[0] * model.x[1], model.p))
    model.goal = pyo.Objective(expr=sum(model.x.values()), sense=pyo.maximize)
    linearize(model)
    assert maximum(model) == 2
    model.p = 1
    assert maximum(model) == 3


def test_what_cannot_be_a_factor_stays_in_the_coefficient():
    model = new_model()
    model.price, model.z = pyo.Var(), pyo.Var(bounds=(0, 5))
    model.bonus = pyo.Expression(expr=1)
    model.price.fix(2)
    model.x[2].fix(0)
    gain = (model.price + model.bonus) * model.x[0] * model.x[1] + model.x[2] * model.z
    model.goal = pyo.Objective(expr=gain, sense=pyo.maximize)
    linearize(model)
    model.price.fix(10)
    model.x[2].fix(1)
    model.bonus = 100
    assert maximum(model) == 115
    model.price.unfix()
    with pytest.raises(qm.InputError, match="price"):
        maximum(model)


def test_what_would_be_frozen_is_refused():
    model = new_model(2)
    model.goal = pyo.Objective(expr=(model.x[0] + model.x[1]) ** model.p)
    with pytest.raises(qm.InputError, match="goal has the exponent p"):
        linearize(model)
    model.n = pyo.Var(domain=pyo.Integers, bounds=(0, model.p - 1))
    model.goal.set_value(model.n * model.x[0])
    with pytest.raises(qm.InputError, match="n, whose bounds are mutable"):
        linearize(model)


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (lambda x, p: (p * x[0]) ** 3, 0),
        (lambda x, p: (x[2] * x[0] + 2) ** 3, 8),
        (lambda x, p: pyo.exp(p * x[0]) * x[1], 1),
        (lambda x, p: (x[1] / (1 + p * x[0])) ** 3, 1),
        (lambda x, p: ((p * x[0]) ** 4 + x[1]) ** 3, 1),
    ],
)
def test_a_variable_times_zero_needs_no_value(term, value, caplog):
    model = new_model()
    model.x[2].fix(0)
    model.goal = pyo.Objective(expr=term(model.x, model.p) + model.x[1], sense=pyo.maximize)
    assert maximum(model) == value + 1
    assert "ERROR" not in caplog.text


@pytest.mark.parametrize("name", ["sosno", "sos", "relax"])
def test_a_suffix_that_changes_the_meaning_is_refused(name, tmp_path):
    model = new_model()
    model.goal = pyo.Objective(expr=sum(model.x.values()), sense=pyo.maximize)
    model.part = pyo.Block()
    for each in (name, "ref", "priority"):
        model.part.add_component(each, pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT))
    model.part.priority[model.x] = 1
    assert maximum(model) == 3
    model.part.component(name)[model.x] = 1
    for attempt in (maximum, lambda model: qm.export(model, tmp_path / "model.lp")):
        with pytest.raises(qm.InputError, match=f"suffix part.{name} "):
            attempt(model)


@pytest.mark.parametrize(("limit", "status"), [(1, "optimal"), (0, "infeasible")])
def test_a_row_whose_products_cancel(limit, status):
    model = new_model()
    nothing = TERMS["cancelled"](model.x, 0)
    model.row = pyo.Constraint(expr=nothing + 1 <= limit)
    model.goal = pyo.Objective(expr=nothing)
    linearize(model)
    assert qm.solve(model).status == qm.solve(model, method="mip").status == status
