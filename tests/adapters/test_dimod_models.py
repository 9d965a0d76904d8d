"""dimod's models as they are, against enumeration and dimod's own exact solvers."""

import itertools
import math
import random

import dimod
import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.comparison.grid import named_problems
from tests.adapters.small import small

LABELS = [1, "1", ("a", 2), ("a", 2, 3), "x[0]"]
AWKWARD = [[1, (1,), ((1,),), ("a", (2, 3)), ("a", 2, 3)], [b"a", (), frozenset("a"), 0.5, ""]]


def cqm_of(model, labels):
    makers = {
        "binary": dimod.Binary,
        "spin": dimod.Spin,
        "integer": lambda label: dimod.Integer(label, lower_bound=-1, upper_bound=2),
    }
    objective, rows = model.stated([makers[kind](k) for k, kind in enumerate(model.kinds)])
    cqm = dimod.CQM()
    cqm.set_objective(objective)
    for row in rows:
        cqm.add_constraint(row)
    return cqm.relabel_variables(dict(enumerate(labels)))


def mixed(seed):
    return small(seed, ("binary", "spin", "integer"), both_sides=False)


@pytest.mark.parametrize("seed", range(24))
def test_constrained_models(seed, tmp_path):
    model, labels = mixed(seed), [LABELS, *AWKWARD][seed % 3]
    cqm = cqm_of(model, labels)
    model.check(qm.solve(cqm), labels)
    if labels is LABELS:
        qm.write(cqm, tmp_path / "m.json")
        model.check(qm.solve(qm.read(tmp_path / "m.json")), labels)


@pytest.mark.parametrize("seed", range(6))
def test_the_pool_and_the_start_are_in_their_values(seed):
    model, labels = mixed(seed), [LABELS, *AWKWARD][seed % 3]
    cqm, values = cqm_of(model, labels), model.values()
    start = dict(zip(labels, max(values, key=values.get), strict=True)) if values else None
    result = qm.solve(cqm, solutions=4, start=start)
    assert [value for value, _ in result.pool] == sorted(values.values())[:4]
    for value, solution in result.pool:
        assert values[tuple(solution[label] for label in labels)] == value


@pytest.mark.parametrize("seed", range(4))
def test_quadratic_models(seed):
    model = mixed(seed)._replace(rows=[])
    quadratic = dimod.QM()
    quadratic.update(cqm_of(model, LABELS).objective)
    model.check(qm.solve(quadratic), LABELS)


def test_real_variables_and_the_default_bounds():
    x, i, r = dimod.Binary("x"), dimod.Integer("i"), dimod.Real("r")
    cqm = dimod.CQM()
    cqm.set_objective(3 * x - 2 * i - r)
    cqm.add_constraint(2 * i + 2 * r - 10 * x <= 2 * 10**6 + 1)
    result = qm.solve(cqm)
    assert (result.status, result.solution) == ("optimal", {"x": 1, "i": 10**6 + 5, "r": 0.5})
    assert qm.solve(i + r + x).objective == 0
    assert qm.solve(x - i).solution == {"x": 0, "i": i.upper_bound("i")}
    with pytest.raises(qm.InputError, match="unbounded"):
        qm.solve(x - r)
    with pytest.raises(qm.InputError, match="a product with i,"):
        qm.solve(i * x)


def test_a_real_variable_times_a_bit_or_a_spin(monkeypatch):
    monkeypatch.setattr(dimod, "REAL_INTERACTIONS", True)
    r = dimod.Real("r", lower_bound=-1, upper_bound=2.5)
    result = qm.solve(r * dimod.Spin("s") - r * dimod.Binary("x") + r)
    assert (result.objective, result.solution) == (-2.5, {"r": 2.5, "s": -1, "x": 1})


def test_discrete_and_constant_constraints_and_idle_variables():
    cqm = dimod.CQM()
    cqm.add_variable("SPIN", "idle")
    cqm.add_discrete("abc")
    cqm.set_objective([("a", 3), ("b", 1), ("c", 2)])
    cqm.add_constraint_from_iterable([], "<=", 1)
    result = qm.solve(cqm, solutions="optimal")
    assert sorted((s["idle"], s["a"], s["b"]) for _, s in result.pool) == [(-1, 0, 1), (1, 0, 1)]
    cqm.add_constraint_from_iterable([], ">=", 1)
    assert qm.solve(cqm).status == "infeasible"


@pytest.mark.parametrize("empty", [dimod.CQM, dimod.QM, dimod.DQM])
def test_models_without_variables(empty):
    result = qm.solve(empty())
    assert (result.status, result.objective, result.solution) == ("optimal", 0, {})


def test_what_is_refused():
    cqm = dimod.CQM()
    cqm.add_constraint(dimod.Spin("s") + dimod.Binary("x") <= 0, label="wish", weight=2)
    with pytest.raises(qm.InputError, match="the soft constraint 'wish'"):
        qm.solve(cqm)
    with pytest.raises(qm.InputError, match="'s' must be -1 or 1, not 0"):
        qm.solve(dimod.Spin("s") + dimod.Binary("x"), start={"s": 0})
    with pytest.raises(qm.InputError, match="a coefficient of the objective must be finite"):
        qm.solve(dimod.Spin("s") + dimod.Binary("x", math.inf))


def dqm_of(seed):
    rng, dqm = np.random.default_rng(seed), dimod.DQM()
    for label in LABELS[:4]:
        dqm.add_variable(int(rng.integers(1, 5)), label)
        dqm.set_linear(label, rng.normal(size=dqm.num_cases(label)))
    for u, v in itertools.combinations(dqm.variables, 2):
        dqm.set_quadratic(u, v, rng.normal(size=(dqm.num_cases(u), dqm.num_cases(v))))
    dqm.offset = 2.5
    return dqm


@pytest.mark.parametrize("seed", range(4))
def test_discrete_models(seed):
    dqm = dqm_of(seed)
    energies = sorted(dimod.ExactDQMSolver().sample_dqm(dqm).record.energy)
    result = qm.solve(dqm, solutions=3, start=dict.fromkeys(dqm.variables, 0))
    assert result.status == "optimal"
    assert [dqm.energy(solution) for _, solution in result.pool] == pytest.approx(energies[:3])
    assert result.objective == pytest.approx(energies[0])
    with pytest.raises(qm.InputError, match="'1' has the cases 0 to"):
        qm.solve(dqm, start={"1": 9})


def terms_of(seed, labels, degree):
    rng = random.Random(seed)
    keys = (tuple(rng.choices(labels, k=rng.randint(0, degree))) for _ in range(9))
    return {key: rng.randint(-9, 9) / 2 for key in keys}


@pytest.mark.slow
@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
@pytest.mark.parametrize("seed", range(6))
def test_polynomials(seed, vartype):
    polynomial = dimod.BinaryPolynomial(terms_of(seed, LABELS, 1 + seed), vartype)
    lowest = dimod.ExactPolySolver().sample_poly(polynomial).first.energy
    result = qm.solve(polynomial)
    assert (result.status, result.objective) == ("optimal", lowest)
    assert polynomial.energy(result.solution) == lowest


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_spin_terms_of_any_degree(seed, tmp_path):
    sense, J = ("min", "max")[seed % 2], terms_of(seed, range(8), 3 + seed)
    J[tuple(range(seed // 2, 8))] = 1.5
    values = {
        s: 1 + sum(s) / 4 + sum(c * math.prod(s[k] for k in key) for key, c in J.items())
        for s in itertools.product((-1, 1), repeat=8)
    }
    problem = qm.Ising([0.25] * 8, J, 1, sense)
    qm.write(problem, tmp_path / "p.json")
    stored = qm.read(tmp_path / "p.json")
    assert all(problem.evaluate(s) == stored.evaluate(s) == value for s, value in values.items())
    best = sorted(values.values(), reverse=sense == "max")[:3]
    assert qm.solve(stored).bound == best[0]
    assert [value for value, _ in qm.solve(problem, solutions=3).pool] == best


@pytest.mark.slow
def test_a_long_product_of_spins_is_not_multiplied_out():
    problem = qm.Ising([1] * 60, {tuple(range(60)): 5})
    assert len(problem.labels) < 4 * 60
    assert qm.solve(problem, time_limit=60).bound == -63


def test_what_to_qubo_and_to_ising_return():
    model = dimod.generators.gnp_random_bqm(LABELS, 0.8, "SPIN", random_state=1)
    lowest = dimod.ExactSolver().sample(model).first.energy
    assert qm.solve(model.to_qubo()).objective == pytest.approx(lowest)
    assert model.energy(qm.solve(model.to_ising()).solution) == pytest.approx(lowest)


@pytest.mark.parametrize("labels", [LABELS, *AWKWARD])
def test_building_and_exporting(labels, tmp_path):
    model = mixed(2)
    cqm, best = cqm_of(model, labels), min(model.values().values())
    built = qm.build(cqm)
    assert qm.solve(built).objective == best
    assert list(built.x) == (list(cqm.variables) if labels is LABELS else list(range(5)))
    qm.export(cqm, tmp_path / "m.mps")
    assert qm.solve(qm.read(tmp_path / "m.mps")).objective == best


def test_compare_takes_a_model_that_looks_like_a_list_or_a_dict():
    for model in ({("a", "b"): -2}, 1.0), dimod.BinaryPolynomial({"ab": -2, (): 1}, "BINARY"):
        (problem,) = named_problems(model).values()
        assert problem.evaluate({"a": 1, "b": 1}) == -1
