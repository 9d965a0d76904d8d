import json
import shutil
import signal
import tomllib
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from qubo_mip.adapters.pyomo_options import solve_arguments
from tests.test_start import python

ROOT = Path(__file__).parents[2]
MODEL = """
import pyomo.environ as pyo
model = pyo.ConcreteModel()
model.x = x = pyo.Var(range(3), domain=pyo.Binary)
model.two = pyo.Constraint(expr=sum(x.values()) <= 2)
model.gain = pyo.Objective(expr=3 * x[0] + 2 * x[1] + x[2] - 4 * x[0] * x[1], sense=pyo.maximize)
"""


@pytest.fixture
def model():
    exec(MODEL, names := {})
    return names["model"]


@pytest.fixture
def solver():
    with pyo.SolverFactory("qubo_mip") as solver:
        yield solver


def hard(sense="min"):
    return qm.Qubo(np.random.default_rng(0).integers(-50, 51, (120, 120)), sense=sense)


def values(model):
    return [variable.value for variable in model.x.values()]


def test_an_optimum(solver, model, capfd):
    assert solver.available() and solver.license_is_valid() and solver.warm_start_capable()
    assert solver.has_capability("quadratic_constraint") and not solver.has_capability("sos1")
    assert ".".join(map(str, solver.version())) == qm.__version__
    results = solver.solve(model, timelimit=60, keepfiles=False)
    pyo.assert_optimal_termination(results)
    assert (results.problem.lower_bound, results.problem.upper_bound) == (4, 4)
    assert (values(model), model.x[0].stale, len(model.solutions)) == ([1, 0, 1], False, 1)
    assert capfd.readouterr().out == ""
    solver.solve(model, tee=True)
    assert "optimal" in capfd.readouterr().out


def test_loading_later(solver, model):
    model.x[1].value = 1
    results = solver.solve(model, load_solutions=False)
    assert values(model) == [None, 1, None]
    model.solutions.load_from(results)
    assert values(model) == [1, 0, 1]


def test_a_block_with_borrowed_variables(solver, model):
    model.part = pyo.Block()
    model.part.cost = pyo.Objective(expr=model.x[0] - model.x[1])
    results = solver.solve(model.part, load_solutions=False)
    assert values(model) == [None] * 3
    model.solutions.load_from(results)
    assert values(model) == [0, 1, None]
    assert solver.solve(model.part).problem.upper_bound == -1


def test_infeasible_and_unbounded(solver, model):
    model.y = pyo.Var()
    model.gain.expr += model.y
    unbounded = solver.solve(model)
    model.never = pyo.Constraint(expr=model.x[0] * model.x[1] >= 2)
    for results, condition in (unbounded, "unbounded"), (solver.solve(model), "infeasible"):
        assert (results.solver.termination_condition, results.solver.status) == (
            condition,
            "warning",
        )
        assert values(model) == [None] * 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "condition"),
    [
        ({"TimeLimit": 0}, "maxTimeLimit"),
        ({"mipgap": 1e9}, "feasible"),
        ({"progress": lambda _: signal.getsignal(signal.SIGINT) is signal.default_int_handler
          or signal.raise_signal(signal.SIGINT)}, "userInterrupt"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("sense", ["min", "max"])
def test_only_a_proof_is_optimal(solver, options, condition, sense):
    model = qm.build(hard(sense), "glover")
    results = solver.solve(model, options=options)
    assert results.solver.termination_condition == condition
    assert results.problem.lower_bound < results.problem.upper_bound
    if condition == "feasible":
        found = results.problem.upper_bound if sense == "min" else results.problem.lower_bound
        assert hard(sense).evaluate(values(model)) == found


@pytest.mark.parametrize("is_built", [False, True])
def test_a_warm_start(solver, model, is_built):
    if is_built:
        model = qm.build(qm.Ising([1, 2, 4], {}, offset=3, sense="max"))
    model.x.set_values({0: 0, 1: 1, 2: 0})
    seen = []
    solver.solve(model, warmstart=True, options={"progress": lambda p: seen.append(p.objective)})
    assert next(value for value in seen if value is not None) == (0 if is_built else 2)


def test_options(solver, model):
    assert solve_arguments(
        {"tmlim": 5, "Threads": 0, "MIPGap": "0.5", "seed": "3"}, {"timelimit": 7, "gap": None}
    ) == {"time_limit": 7, "gap": 0.5, "seed": 3}
    solver.options["time_limt"] = 3
    with pytest.raises(qm.InputError, match=r"'time_limt' \(did you mean 'time_limit'"):
        solver.solve(model)
    with pytest.raises(qm.InputError, match="unknown solver 'cbc'"):
        pyo.SolverFactory("qubo_mip:cbc").solve(model)
    with pytest.raises(qm.InputError, match="the time limit must be a number"):
        pyo.SolverFactory("qubo_mip").solve(model, options_string="seconds=soon")


@pytest.fixture
def starting(tmp_path):
    """Code that does what Python does at its start, with the files that the wheel adds."""
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    for source, name in wheel["targets"]["wheel"]["force-include"].items():
        shutil.copy(ROOT / source, tmp_path / name)
    return (
        "import site, sys; before = set(sys.modules)\n"
        f"site.addsitedir({str(tmp_path)!r}); added = set(sys.modules) - before\n"
    )


def test_it_is_found_without_an_import_and_loads_nothing_before(starting):
    code = (
        f"{starting}{MODEL}"
        "added -= {'_qubo_mip_registration', 'encodings.utf_8_sig'}\n"
        "print(added, 'qubo_mip' in sys.modules)\n"
        "print(pyo.SolverFactory('qubo_mip').solve(model).problem.upper_bound)"
    )
    assert python(code).stdout == "set() False\n4\n"


def test_the_pyomo_command(starting, tmp_path):
    (tmp_path / "own.py").write_text(MODEL)
    saved = tmp_path / "results.json"
    line = ["solve", "--solver=qubo_mip", "--solver-options=threads=1", "--results-format=json"]
    line += [f"--save-results={saved}", str(tmp_path / "own.py")]
    python(f"{starting}from pyomo.scripting.pyomo_main import main; main({line!r})")
    assert json.loads(saved.read_text())["Solution"][1]["Objective"] == {"gain": {"Value": 4}}
