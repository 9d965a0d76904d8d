"""Files that are neither a QUBO nor a quadratic program."""

import json

import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm

LP = """\
Maximize
 gain: 0.1 a + 0.2 b - 0.5 over + n + [ 4 a * b ] / 2
Subject To
 load: 2 a + 2 b + 1.5 n - over <= 4.5
Bounds
 over <= 1.5
 -2 <= n <= 7
General
 n
Binary
 a b
End
"""
BEST = {"a": 0, "b": 0, "over": 1.5, "n": 4}


@pytest.fixture
def file(tmp_path):
    (tmp_path / "a.lp").write_text(LP)
    return tmp_path / "a.lp"


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "mip"},
        {"solver": "scip"},
        {"formulation": "as-written"},
        {"start": BEST},
        {"start": {"a": 1}},
    ],
)
def test_solve(file, options):
    problem = qm.read(file)
    result = qm.solve(problem, **options)
    assert (problem.sense, list(problem.labels)) == ("max", list(BEST))
    assert (result.status, result.objective, result.solution) == ("optimal", 3.25, BEST)


def test_no_time_gives_no_claim(file):
    assert qm.solve(qm.read(file), time_limit=0).status in ("unknown", "feasible")


def test_evaluate_is_in_decimals_and_has_the_usual_tolerance(file):
    problem = qm.read(file)
    assert problem.evaluate({"a": 1, "b": 1, "over": 0, "n": -2}) == 0.3
    assert problem.evaluate(BEST | {"over": 1.5 - 1e-7}) == 3.25000005


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        (BEST | {"over": 1.4999}, "violates the row load"),
        (BEST | {"over": 1.6}, "1.6 of 'over' is beyond its bounds"),
        (BEST | {"n": 0.5}, "0.5 of 'n' is not whole"),
        (BEST | {"n": "4"}, "must be a real number"),
        (BEST | {"m": 0}, "names 'm'"),
        ({"a": 0}, "no value for variable 'b'"),
        ([0, 0, 0, 0], "is a dict"),
    ],
)
def test_what_is_no_solution_is_told(file, solution, message):
    with pytest.raises(qm.InputError, match=message):
        qm.read(file).evaluate(solution)


@pytest.mark.parametrize("bounds", ["5 <= n <= 7", "0.2 <= n <= 0.8"])
def test_infeasible(file, bounds):
    file.write_text(LP.replace("-2 <= n <= 7", bounds).replace("<= 4.5", "<= 1"))
    assert qm.solve(qm.read(file)).status == "infeasible"


def test_each_model_that_is_built_is_fresh(file):
    problem = qm.read(file)
    model = qm.build(problem)
    model.few = pyo.Constraint(expr=model.x["n"] <= 3)
    assert qm.solve(model).objective == 3
    assert qm.solve(qm.build(problem)).objective == pytest.approx(3.25)


@pytest.mark.parametrize("suffix", ["json", "qplib", "lp", "mps"])
def test_written_files_read_back(file, suffix):
    problem, path = qm.read(file), file.with_name(f"b.{suffix}")
    qm.write(problem, path)
    assert qm.solve(qm.read(path)).objective == 3.25
    assert suffix in ("lp", "mps") or qm.read(path).evaluate(BEST) == 3.25


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("formulation", ["standard", "glover"])
def test_a_linearized_export_reads_back(tmp_path, suffix, formulation):
    problem = qm.Qubo(np.random.default_rng(1).integers(-9, 9, (7, 7)), offset=2.5)
    qm.export(problem, tmp_path / f"a.{suffix}", formulation)
    result = qm.solve(qm.read(tmp_path / f"a.{suffix}"))
    assert (result.status, result.objective) == ("optimal", qm.solve(problem).objective)
    assert problem.evaluate([result.solution[f"x_{k}"] for k in range(7)]) == result.objective


def test_more_variables_than_a_quadratic_program_holds(tmp_path):
    terms = " ".join(f"+{k} x{k}" for k in range(1, 5002))
    (tmp_path / "a.opb").write_text(f"min: {terms};\n+1 x7 +1 x5001 >= 1;")
    assert qm.solve(qm.read(tmp_path / "a.opb")).objective == 7


def test_what_makes_no_sense_is_refused(file):
    problem = qm.read(file)
    for call, message in (
        (lambda: qm.bound(problem), "has no bounds"),
        (lambda: qm.presolve(problem), "has no presolve"),
        (lambda: qm.write(problem, file.with_suffix(".qubo")), "cannot hold <model: max"),
        (lambda: qm.solve(problem, start={"m": 1}), "the start names 'm'"),
    ):
        with pytest.raises(qm.InputError, match=message):
            call()
    file.write_text(LP.replace("General", "Semi-continuous\n over\nGeneral"))
    with pytest.raises(qm.InputError, match="over is semi-continuous"):
        qm.read(file)


@pytest.mark.parametrize("term", [["y", "y", 1], ["x", "x", {"not": "y"}, 1]])
def test_json_takes_no_square_or_long_product_of_a_continuous_variable(tmp_path, term):
    fields = {"variables": ["x", "y"], "continuous": [["y", 0, 1]], "terms": [term]}
    (tmp_path / "a.json").write_text(json.dumps({"problem": "model", **fields}))
    with pytest.raises(qm.InputError, match=r"square of y|y is in a product of more"):
        qm.read(tmp_path / "a.json")


def test_commands(file, run):
    saved, picture = file.with_name("saved.json"), file.with_name("a.png")
    status, out, _ = run("solve", file, "--json", "--output", saved, "--plot", picture)
    assert (status, json.loads(out)["solution"]) == (0, BEST)
    assert run("check", file, saved)[1] == "valid, with the objective 3.25\n"
    assert run("solve", file, "--start", saved)[0] == 0
    assert run("convert", file, file.with_name("b.qplib"))[0] == 0
    assert run("export", file, file.with_name("b.lp"))[0] == 0
    assert qm.solve(qm.read(file.with_name("b.lp"))).objective == 3.25


@pytest.mark.parametrize(
    "text",
    [
        "objective value: 3.25\nover 1.5 (obj:-0.5)\nn 3.99999 (obj:1)\n",
        "Optimal - objective value 3.25\n 2 x_over 1.5 0\n 3 x_n 4 1\n 4 product_0 0 2\n",
        "Objective 3.25\n# Columns 4\na 0\nb 0\nover 1.5\nn 4\n# Rows 1\nload 4.5\n",
    ],
)
def test_check_takes_the_file_of_a_solver(file, run, text):
    file.with_name("a.sol").write_text(text)
    assert run("check", file, file.with_name("a.sol"))[1] == "valid, with the objective 3.25\n"
    file.with_name("a.sol").write_text(text.replace("over", "under"))
    assert "does not have" in run("check", file, file.with_name("a.sol"))[2]
