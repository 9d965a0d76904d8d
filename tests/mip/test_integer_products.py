"""Bounded integers in products, and a continuous factor, against enumeration."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from qubo_mip.mip.digits import Expansion

BOUNDS = [(-3, 4), (0, 5), (2, 4), (0, 1)]


def gain(z, c, Q):
    pairs = sum(int(Q[i, j]) * z[i] * z[j] for i in range(4) for j in range(4))
    return pairs + z[0] ** 3 + c * (z[3] - 2 * z[0] * z[3] + z[1])


def model_and_optimum(seed):
    Q = np.random.default_rng(seed).integers(-6, 7, (4, 4))
    model = pyo.ConcreteModel()
    z = model.z = pyo.Var(range(4), domain=pyo.Integers, bounds=lambda _, k: BOUNDS[k])
    model.c = pyo.Var(bounds=(-1.5, 2))
    model.area = pyo.Constraint(expr=z[1] * z[2] + z[0] ** 2 <= 13)
    model.gain = pyo.Objective(expr=gain(z, model.c, Q), sense=pyo.maximize)
    points = itertools.product(*(range(low, high + 1) for low, high in BOUNDS))
    fitting = (z for z in points if z[1] * z[2] + z[0] ** 2 <= 13)
    return model, max(gain(z, c, Q) for z in fitting for c in (-1.5, 2))


@pytest.mark.parametrize("span", range(20))
def test_digits_reach_each_value_and_no_other(span):
    expansion = Expansion.between(-3.5, span - 3 + 1e-9)
    choices = itertools.product((0, 1), repeat=len(expansion.weights))
    assert {np.dot(own, expansion.weights) for own in choices} == set(range(span + 1))
    for value in range(-3, span - 2):
        assert expansion.low + np.dot(expansion.digits_of(value), expansion.weights) == value


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("choices", [{}, {"solver": "highs"}, {"solver": "scip"}])
def test_solve(seed, choices):
    model, optimum = model_and_optimum(seed)
    result = qm.solve(model, **choices)
    assert (result.status, result.objective, pyo.value(model.gain)) == ("optimal", optimum, optimum)
    assert set(result.solution) == {"z[0]", "z[1]", "z[2]", "z[3]", "c"}


@pytest.mark.parametrize("seed", range(3))
def test_linearize_and_export(seed, tmp_path):
    model, optimum = model_and_optimum(seed)
    qm.export(model, tmp_path / "a.lp")
    assert qm.solve(qm.read(tmp_path / "a.lp")).objective == pytest.approx(optimum)
    pyo.TransformationFactory("qubo_mip.linearize").apply_to(model)
    pyo.SolverFactory("appsi_highs").solve(model)
    assert (model.gain.polynomial_degree(), pyo.value(model.gain)) == (1, pytest.approx(optimum))


@pytest.mark.slow
def test_integers_alone_become_a_qubo():
    random = np.random.default_rng(0)
    A, planted = random.integers(-5, 6, (20, 14)), random.integers(-3, 5, 14)
    model = pyo.ConcreteModel()
    model.z = pyo.Var(range(14), domain=pyo.Integers, bounds=(-3, 4))
    misses = A @ list(model.z.values()) - A @ planted
    model.cost = pyo.Objective(expr=sum(miss**2 for miss in misses))
    result = qm.solve(model)
    assert (result.status, result.objective) == ("optimal", 0)
    assert [z.value for z in model.z.values()] == planted.tolist()
    assert "with no row that can bind, it is a QUBO" in result.notes
    assert not any("penalties" in note for note in result.notes)


def test_bounds_far_from_zero_cancel_exactly():
    model = pyo.ConcreteModel()
    z = model.z = pyo.Var(range(2), domain=pyo.Integers, bounds=(10**9, 10**9 + 6))
    model.near = pyo.Constraint(expr=0.1 * (z[0] - z[1]) ** 2 <= 1)
    model.gain = pyo.Objective(expr=z[0] - z[1], sense=pyo.maximize)
    assert qm.solve(model).objective == 3


def test_the_bounds_of_a_continuous_factor_may_change_after_linearize():
    model = pyo.ConcreteModel()
    model.most = pyo.Param(initialize=2, mutable=True)
    model.c, model.x = pyo.Var(bounds=(0, model.most)), pyo.Var(domain=pyo.Binary)
    model.gain = pyo.Objective(expr=model.c * model.x, sense=pyo.maximize)
    pyo.TransformationFactory("qubo_mip.linearize").apply_to(model)
    model.most = 9
    assert qm.solve(model).objective == 9


@pytest.mark.parametrize(
    ("domain", "bounds", "message"),
    [
        (pyo.NonNegativeIntegers, (None, None), "z, which is unbounded; give it an upper bound"),
        (pyo.Reals, (None, 3), "z, which is unbounded; give it a lower bound"),
        (pyo.Integers, (0, 10**12), "z, whose bounds are over 4,294,967,296 apart"),
    ],
)
def test_a_factor_needs_bounds(domain, bounds, message):
    model = pyo.ConcreteModel()
    model.z, model.x = pyo.Var(domain=domain, bounds=bounds), pyo.Var(domain=pyo.Binary)
    model.cost = pyo.Objective(expr=model.z * model.x)
    for attempt in (qm.solve, pyo.TransformationFactory("qubo_mip.linearize").apply_to):
        with pytest.raises(qm.InputError, match=f"cost has a product with {message}"):
            attempt(model)
