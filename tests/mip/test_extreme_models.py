"""Models whose numbers are outside the range where a solver can be believed."""

import itertools
import pickle

import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from qubo_mip.mip.guard import guard, is_wild
from qubo_mip.mip.program import Program, Rows
from tests.mip.small_models import COUNT, SPARE, assert_optimum, model_of

pytestmark = pytest.mark.parametrize("solver", ["highs", "scip", None])  # None: it is recognised
POINTS = np.array(list(itertools.product((0, 1), repeat=10)))


MODELS = {
    "bytes beside gigabytes": (
        0,
        lambda: model_of(
            lambda m: 10 * m.x, lambda m: 1e-9 * m.b + 5 * m.x >= 2, b={"bounds": (0, 8e9)}
        ),
    ),
    "a tiny cost on a wide column": (
        pytest.approx(-100, rel=1e-9),
        lambda: model_of(lambda m: 1e10 * m.x - 1e-4 * m.y, lambda m: m.y <= 1e6 + m.x, y=SPARE),
    ),
    "a huge cost on a narrow column": (
        pytest.approx(-100, rel=1e-9),
        lambda: model_of(lambda m: -1e12 * m.y + m.x, lambda m: m.y <= 1e-10, y=SPARE),
    ),
    "a huge count": (
        -(2 * 10**15),
        lambda: model_of(lambda m: -m.y - m.z, lambda m: m.y + 2 * m.z <= 2e15, y=COUNT, z=COUNT),
    ),
    "a big M": (
        11,
        lambda: model_of(
            lambda m: 10 * m.x + m.y, lambda m: m.y <= 1e12 * m.x, lambda m: m.y >= 1, y=SPARE
        ),
    ),
    "a huge entry": (-1, lambda: model_of(lambda m: -m.x, lambda m: 1e21 * m.x <= 1e21)),
    "a constant beyond floats": (10**18 - 2, lambda: model_of(lambda m: 10**18 + 1 - 3 * m.x)),
    "a bound short by a last digit": (
        -3,
        lambda: model_of(lambda m: -m.n, n={"domain": pyo.Integers, "bounds": (0, 0.3 / 0.1)}),
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_wide_ranges(name, solver):
    optimum, make = MODELS[name]
    assert_optimum(make(), solver, optimum)


def test_fixed_values_and_ranges_have_the_usual_tolerance(solver):
    model = model_of(lambda m: -m.x - m.w, y={"bounds": (0, 0.3)}, w={"domain": pyo.Binary})
    model.low = pyo.Param(initialize=0.1 + 0.2, mutable=True)
    model.range = pyo.Constraint(expr=(model.low, model.y, 0.3))
    assert_optimum(model, solver, -2)
    model.y.set_value(0.1 + 0.2, skip_validation=True)
    model.x.set_value(0.9999999999, skip_validation=True)
    model.y.fixed = model.x.fixed = True
    assert_optimum(model, solver, -2)
    assert model.x.value == 0.9999999999
    model.low = 0.31
    assert qm.solve(model, solver=solver).status == "infeasible"


def test_a_row_that_floats_cannot_hold_is_refused_by_name(solver):
    model = model_of(lambda m: -m.x, lambda m: (2**60 + 1) * m.x <= 2**60)
    with pytest.raises(qm.InputError, match=r"rows\[1\] has the number"):
        qm.solve(model, solver=solver)


@pytest.mark.parametrize("big", [1e6, 1e8])
def test_lot_sizing_with_a_lazy_big_m(big, solver):
    demand = np.random.default_rng(4).uniform(0, 50, 8).round(1)
    least = [0.0]  # Wagner and Whitin: the last lot covers the periods from `start` on
    for end in range(1, 9):
        held = [0.7 * demand[start:end] @ np.arange(end - start) for start in range(end)]
        least.append(80 + min(np.add(least, held)))
    model = pyo.ConcreteModel()
    model.on = pyo.Var(range(8), domain=pyo.Binary)
    model.made, model.stock = pyo.Var(range(8), **SPARE), pyo.Var(range(8), **SPARE)
    model.rows = pyo.ConstraintList()
    for t in range(8):
        model.rows.add(
            (model.stock[t - 1] if t else 0) + model.made[t] - model.stock[t] == demand[t]
        )
        model.rows.add(model.made[t] <= big * model.on[t])
    model.cost = pyo.Objective(expr=80 * sum(model.on.values()) + 0.7 * sum(model.stock.values()))
    assert_optimum(model, solver, pytest.approx(least[-1], rel=1e-9))


@pytest.mark.slow
@pytest.mark.parametrize("top", [10**6, 10**10, 10**13])
@pytest.mark.parametrize("seed", range(3))
def test_rows_of_large_whole_numbers(seed, top, solver):
    random = np.random.default_rng(seed)
    Q, weights = random.integers(-1000, 1000, (10, 10)), random.integers(1, top, 10)
    capacity = int(weights[:4].sum()) - 1
    values = np.einsum("ki,ij,kj->k", POINTS, Q, POINTS)[POINTS @ weights <= capacity]
    assert_optimum(qm.build(qm.qkp(Q, weights, capacity)), solver, values.max())

    row = Rows.of_equal_length(np.arange(10)[None], weights, capacity, 10)
    guarded = guard(Program.binary(np.zeros(10), row)).program.rows
    assert not is_wild(guarded).any()
    assert (guarded.matrix @ POINTS[POINTS @ weights <= capacity].T <= guarded.upper).all()


@pytest.mark.parametrize("formulation", ["minmax", "aggregated", "levels"])
@pytest.mark.parametrize(("offset", "spread"), [(1_700_000_000, 50), (10**12, 20), (0, 10**15)])
def test_bottleneck_models_with_large_costs(offset, spread, formulation, solver):
    costs = offset + np.random.default_rng(1).integers(0, spread, (4,) * 4)
    worst = {
        p: max(costs[i, p[i], k, p[k]] for i in range(4) for k in range(4))
        for p in itertools.permutations(range(4))
    }
    model, best = qm.build(qm.qbap(costs), formulation), min(worst, key=worst.get)
    assert_optimum(model, solver, worst[best])
    model.x[0, best[0]].fix(0)
    assert_optimum(model, solver, min(cost for p, cost in worst.items() if p[0] != best[0]))


def choose_two(penalty, costs):
    pairs = zip(itertools.combinations(range(5), 2), costs, strict=True)
    terms = {(i, i): -3 * penalty for i in range(5)} | {e: 2 * penalty + c for e, c in pairs}
    return qm.Qubo(terms, offset=4 * penalty)


SIX = [[-2, 0, 0, 0, 0, 0], [0, -2, 4, 2, 2, 2], [0, 0, -2, 0, 2, 1]]
SIX += [[0, 0, 0, -1, 1, 1], [0, 0, 0, 0, -2, 0], [0, 0, 0, 0, 0, -1]]
QUBOS = {
    "six small variables": (qm.Qubo(SIX), -5),
    "a penalty": (choose_two(10**10, [2, -8, -4, 0, 0, 7, 0, 0, -4, 2]), -8),
    "mixed sizes": (qm.Qubo({(2, 2): -3, (3, 3): -3, (0, 1): -(10**7), (2, 3): 5}), -10000003),
}


@pytest.mark.parametrize("formulation", ["standard", "cut", "glover", "lambda", "quadratic"])
@pytest.mark.parametrize("name", QUBOS)
def test_a_built_model_has_the_values_of_its_problem(name, formulation, solver):
    problem, optimum = QUBOS[name]
    model = qm.build(problem, formulation)
    result = assert_optimum(model, solver, optimum)
    assert problem.evaluate(result.solution) == optimum == pyo.value(model.objective)


def test_a_row_on_a_helper_counts_and_a_pickled_model_is_solved(solver):
    model = qm.build(qm.qbap(np.arange(16).reshape(2, 2, 2, 2)))
    assert_optimum(pickle.loads(pickle.dumps(model)), solver, 10)
    model.floor = pyo.Constraint(expr=model.z >= 12)
    assert_optimum(model, solver, 12)


def binaries(objective, count=3):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(count), domain=pyo.Binary)
    model.cost = pyo.Objective(expr=objective(*model.x.values()))
    return model


def test_an_objective_is_multiplied_out_exactly(solver):
    power = binaries(
        lambda a, b, c, d: (300007 * a + 300011 * b + 299993 * c + 9 * d - 600018) ** 4, 4
    )
    assert_optimum(power, solver, 0)
    penalty = binaries(lambda a, b, c: 1e10 * (a + b + c - 1) ** 2 + 0.13 * a + 0.12 * b + 0.2 * c)
    assert_optimum(penalty, solver, 0.12)


@pytest.mark.parametrize("big", [1e9, 1e12, 1e15])
def test_a_big_m_does_not_swallow_the_digits_of_a_limit(big, solver):
    model = model_of(
        lambda m: m.y + 100 * (1 - m.x),
        lambda m: m.y >= 3.3 - big * (1 - m.x),
        y={"bounds": (0, 3.3)},
    )
    assert_optimum(model, solver, 3.3)


def test_the_tolerance_of_a_row_is_not_cashed_in(solver):
    model = model_of(
        lambda m: 1e9 * m.slack - 5 * m.x - 4 * m.w,
        lambda m: 0.6e-6 * m.x + 0.7e-6 * m.w <= 1e-6 + m.slack,
        w={"domain": pyo.Binary},
        slack=SPARE,
    )
    assert qm.solve(model, solver=solver).objective == -5


def test_rows_that_meet_far_away_are_neither_infeasible_nor_unbounded(solver):
    rows = (lambda m: m.y >= m.z + 1, lambda m: m.z >= (1 - 1e-9) * m.y)
    result = qm.solve(model_of(lambda m: m.y, *rows, y=SPARE, z=SPARE), solver=solver)
    assert result.status != "infeasible" and result.bound <= 1e9

    chain = model_of(lambda m: 0 * m.x)
    chain.y = pyo.Var(range(31), **SPARE)
    chain.rows.add(chain.y[0] == 1 + chain.x)
    for step in range(30):
        chain.rows.add(chain.y[step + 1] == 2 * chain.y[step])
    chain.cost.expr = -chain.y[30]
    assert qm.solve(chain, solver=solver).objective == -(2**31)


def test_integers_beyond_floats_are_refused_by_name(solver):
    for bounds in ((10**17 + 1, 10**17 + 3), (0, 2**53 + 1)):
        model = model_of(lambda m: -m.n, n={"domain": pyo.Integers, "bounds": bounds})
        with pytest.raises(qm.InputError, match=r"^n .* float"):
            qm.solve(model, solver=solver)
    assert_optimum(model_of(lambda m: m.n, n={**COUNT, "bounds": (2, 2**63 - 1)}), solver, 2)


@pytest.mark.slow
@pytest.mark.parametrize("formulation", ["glover", "lambda", "standard"])
@pytest.mark.parametrize("seed", range(4))
def test_a_cost_added_to_a_built_model(seed, formulation, solver):
    random = np.random.default_rng(seed)
    Q = random.integers(-9, 10, (10, 10)) + 10**10 * (random.random((10, 10)) < 0.1)
    model = qm.build(qm.Qubo(Q), formulation)
    model.objective.expr += 7 * model.x[0] + 1
    values = np.einsum("ki,ij,kj->k", POINTS, Q, POINTS) + 7 * POINTS[:, 0] + 1
    assert_optimum(model, solver, values.min())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_costs_that_are_nearly_parallel_to_a_row(seed, solver):
    costs = 10**10 + np.random.default_rng(seed).integers(-4, 5, (6, 6))
    optimum = min(costs[range(6), order].sum() for order in itertools.permutations(range(6)))
    assert_optimum(qm.build(qm.apc(costs)), solver, optimum)
