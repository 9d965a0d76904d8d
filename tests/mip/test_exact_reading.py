"""Numbers of a model that would be lost if it were read in floats."""

from fractions import Fraction

import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from tests.mip.small_models import COUNT, SPARE, assert_optimum, model_of

pytestmark = pytest.mark.parametrize("solver", ["highs", "scip", None])  # None: it is recognised


@pytest.mark.parametrize("big", [1e9, 1e12, 1e15])
def test_a_small_number_merged_with_a_big_m(big, solver):
    row = lambda m: m.y >= 3.3 * m.x - big * (1 - m.x)  # noqa: E731
    for ceiling in (100, 3.3):
        model = model_of(lambda m: m.y - 10 * m.x, row, y={"bounds": (0, ceiling)})
        assert_optimum(model, solver, pytest.approx(-6.7, abs=1e-9))

    model = model_of(
        lambda m: m.y, lambda m: m.y >= 3.3 + big * m.x - big * m.z, y={"bounds": (0, 3.3)}, z={}
    )
    model.x.fix(1)
    model.z.fix(1)
    assert_optimum(model, solver, pytest.approx(3.3, abs=1e-9))


def test_a_range_with_large_real_limits(solver):
    row = lambda m: pyo.inequality(20000000.1, m.y + 1234.56, 30000000.3)  # noqa: E731
    assert_optimum(model_of(lambda m: m.y, row, y=SPARE), solver, pytest.approx(19998765.54, 1e-14))


@pytest.mark.parametrize("profits", [[10**17 + 1, 10**17 + 5], [Fraction(10**9, 7), 0.1]])
def test_a_replaced_objective_keeps_nothing_of_the_old_one(profits, solver):
    model = qm.build(qm.kpc(profits, [1, 1], 1, []))
    model.objective.expr = 3 * model.x[0] + 2 * model.x[1]
    assert_optimum(model, solver, 3)


def test_a_penalty_added_to_a_quadratic_model(solver):
    Q = {(0, 0): 0.13, (1, 1): 0.14, (2, 2): -0.5, (0, 1): -0.27, (0, 2): 0.11, (1, 2): 0.31}
    model = qm.build(qm.Qubo(Q), "quadratic")
    model.objective.expr += 1e15 * (sum(model.x.values()) - 2) ** 2
    assert_optimum(model, solver, pytest.approx(-0.26, abs=1e-15))


@pytest.mark.parametrize(
    "odd_term", [lambda m: pyo.Expr_if(m.on >= 1, m.y, m.x), lambda m: m.off * m.y * m.y]
)
def test_an_odd_term_leaves_the_others_exact(odd_term, solver):
    model = model_of(lambda m: m.x, z={"domain": pyo.Binary}, y={"bounds": (0, 1)})
    model.on, model.off = (pyo.Param(initialize=value, mutable=True) for value in (1, 0))
    penalty = 1e15 * (model.x + model.z - 1) ** 2
    model.cost.expr = penalty + 0.14 * model.x + 0.13 * model.z + odd_term(model)
    assert qm.solve(model, solver=solver).objective == 0.13


def test_endless_nesting_is_refused_by_name(solver):
    model = model_of(lambda m: m.x)
    for _ in range(2000):
        model.cost.expr = model.x + 0.999 * model.cost.expr
    with pytest.raises(qm.InputError, match="cost is nested too deeply"):
        qm.solve(model, solver=solver)


def test_a_small_number_lost_in_the_big_m_of_an_integer_is_refused(solver):
    row = lambda m: m.y >= 0.3 * m.n - 1e12 * (2 - m.n)  # noqa: E731
    model = model_of(lambda m: m.y, row, y=SPARE, n={**COUNT, "bounds": (1, 2)})
    with pytest.raises(qm.InputError, match=r"coefficient of n in rows\[1\]"):
        qm.solve(model, solver=solver)


@pytest.mark.parametrize("value", [np.float32(0.1), np.uint32(5), np.int32(50000), np.True_])
@pytest.mark.parametrize("mutable", [True, False])
def test_parameters_in_numpy_types(value, mutable, solver):
    model, plain = model_of(lambda m: m.x, y=SPARE), value.item()
    model.a = pyo.Param(initialize=value, mutable=True, within=pyo.Any)
    a = model.a if mutable else value * 1
    model.rows.add(model.y >= a * model.x - 1e7 * (1 - model.x))
    model.cost.expr = model.y - model.a * model.a * model.x - 3 * model.x
    assert_optimum(model, solver, pytest.approx(plain - plain**2 - 3, rel=1e-12))
    assert type(model.a.value) is type(value)


def test_a_fraction_as_a_parameter(solver):
    model = model_of(lambda m: m.x)
    model.a = pyo.Param(initialize=Fraction(1, 3), mutable=True, within=pyo.Any)
    model.cost.expr = -model.a * model.x
    assert_optimum(model, solver, -1 / 3)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("domain", [pyo.Reals, pyo.Integers])
def test_two_costs_on_an_unbounded_variable(domain, sign, solver):
    def cost(m):
        return sign * (0.1 * m.y + 0.7 * m.y) + 0.1 * m.x + 0.2 * m.x

    model = model_of(cost, lambda m: sign * m.y >= 7 - 2 * m.x, y={"domain": domain})
    assert_optimum(model, solver, pytest.approx(4.3, rel=1e-14))


def test_rounded_costs_on_free_variables(solver):
    rows = (lambda m: m.y + 2 * m.z >= 3, lambda m: 2 * m.y + m.z >= 3)
    model = model_of(lambda m: 0.3 * (0.7 * m.y + 0.9 * m.z), *rows, y={}, z={})
    assert_optimum(model, solver, pytest.approx(0.48, rel=1e-14))
