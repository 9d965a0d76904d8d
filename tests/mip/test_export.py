import gzip
import json
import shutil
import tempfile
from pathlib import Path

import highspy
import pyomo.environ as pyo
import pyscipopt
import pytest
from hypothesis import given, settings

import qubo_mip as qm
from tests.qubo.cases import TAME, cases, frustrated, minimum

FORMULATIONS = [name for name in qm.formulations(qm.Qubo([])) if name != "lambda"]
AWKWARD = ["x[4]", "a b", "a_b", "a_b__2", "e1", 1, "1", (1,), -1, 2.5, (0, (1, 2)), "", "é", "ü",
           "inf", "End", None, "w" * 300, "w" * 301, frozenset({1})]  # fmt: skip
both_formats = pytest.mark.parametrize("suffix", [".lp", ".mps"])


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None, {}
    model = highs.getLp()
    value = highs.getObjectiveValue() if model.num_col_ else model.offset_
    return value, dict(zip(model.col_names_, highs.getSolution().col_value, strict=True))


def by_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    if model.getStatus() == "infeasible":
        return None, {}
    return model.getObjVal(), {v.name: model.getVal(v) for v in model.getVars()}


def readers(formulation):
    return [by_scip] if formulation in ("quadratic", "convex") else [by_scip, by_highs]


@pytest.mark.slow
@both_formats
@pytest.mark.parametrize("formulation", FORMULATIONS)
@settings(max_examples=15)
@given(case=cases(kinds=TAME, most=6))
def test_solvers_read_the_optimum_from_the_file(formulation, suffix, case):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model{suffix}")
        qm.export(case.problem, path, formulation)
        for read in readers(formulation):
            assert read(path)[0] == pytest.approx(float(case.best()), abs=1e-2)


@pytest.mark.slow
@both_formats
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_awkward_labels_map_back(tmp_path, formulation, suffix):
    matrix = frustrated(len(AWKWARD), seed=0, density=0.15)
    problem = qm.Qubo(
        {(u, v): matrix[i, j] for i, u in enumerate(AWKWARD) for j, v in enumerate(AWKWARD)}
    )
    path = tmp_path / f"model{suffix}"
    qm.export(problem, path, formulation)
    labels = json.loads(Path(f"{path}.labels.json").read_text())["labels"]
    assert list(labels.values())[:8] == ["x[4]", "a b", "a_b", "a_b__2", "e1", 1, "1", [1]]
    for read in readers(formulation):
        value, columns = read(path)
        assert value == pytest.approx(minimum(matrix))
        assert problem.evaluate([round(columns[name]) for name in labels]) == minimum(matrix)


@both_formats
def test_a_users_model_with_every_kind_of_row_and_column(tmp_path, suffix):
    model = pyo.ConcreteModel()
    model.free = pyo.Var()
    model.info = pyo.Var(domain=pyo.Integers, bounds=(None, -2))
    model.e1 = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.pinned = pyo.Var(domain=pyo.Binary)
    model.pinned.fix(1)
    model.st = pyo.Constraint(expr=(-7.5, model.free, 3))
    model.rhs = pyo.Constraint(expr=model.e1 + model.info == 4 * model.pinned)
    model.constant = pyo.Constraint(expr=model.pinned <= 1)
    model.goal = pyo.Objective(expr=100 - model.free - model.e1, sense=pyo.maximize)
    qm.export(model, tmp_path / f"model{suffix}")
    assert qm.solve(model).objective == qm.solve(model, method="mip").objective == 101.5
    assert [read(tmp_path / f"model{suffix}")[0] for read in readers(None)] == [101.5, 101.5]


@both_formats
def test_gzip_holds_the_same_text(tmp_path, suffix):
    problem = qm.Qubo(frustrated(5, seed=0))
    qm.export(problem, tmp_path / f"a{suffix}")
    qm.export(problem, tmp_path / f"a{suffix}.gz")
    packed = (tmp_path / f"a{suffix}.gz").read_bytes()
    assert gzip.decompress(packed) == (tmp_path / f"a{suffix}").read_bytes()


def test_labels_file_is_still_version_1(tmp_path):
    qm.export(qm.Qubo({("a b", (1, 2)): 1, (3, 3): 1}), tmp_path / "model.lp")
    sample = Path(__file__).parents[1] / "samples" / "labels_v1.json"
    assert (tmp_path / "model.lp.labels.json").read_text() == sample.read_text()


def test_a_failed_export_harms_nothing(tmp_path, monkeypatch):
    path = tmp_path / "model.lp"
    path.write_text("precious")

    def disk_full(*_):
        raise OSError(28, "No space left on device")

    with pytest.raises(qm.InputError, match="read as infinite"):
        qm.export(qm.Qubo([[1e30]]), path)
    with pytest.raises(qm.InputError, match="unknown formulation"):
        qm.export(qm.Qubo([[1]]), path, "nonsense")
    with pytest.raises(qm.InputError, match="does not exist"):
        qm.export(qm.Qubo([[1]]), tmp_path / "missing" / "model.lp")
    with pytest.raises(qm.InputError, match="must end in"):
        qm.export(qm.Qubo([[1]]), tmp_path / "model.txt")
    monkeypatch.setattr(shutil, "copymode", disk_full)
    with pytest.raises(qm.InputError, match="No space left"):
        qm.export(qm.Qubo([[1]]), path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("model.lp", "precious")
    ]
