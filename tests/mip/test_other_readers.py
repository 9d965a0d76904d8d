"""Exported files have the same optimum in every solver that reads them."""

import math
import re

import networkx as nx
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from tests.mip.readers import by_cbc, by_cplex, by_glpk, by_gurobi
from tests.mip.test_export import both_formats, by_highs, by_scip
from tests.qubo.cases import frustrated, minimum

READERS = {
    "highs": lambda path: by_highs(path)[0],
    "scip": lambda path: by_scip(path)[0],
    "gurobi": by_gurobi,
    "cplex": by_cplex,
    "cbc": by_cbc,
    "glpk": by_glpk,
}
WORDS = ["ee", "Eel", "e", "e1", "pwlobj", "GenCons", "scenario", "ints", "bins", "gens", "pwl",
         "free", "st", "inf", "bounds", "constant", "idle", "objective", "RHS",
         "w" * 300]  # fmt: skip
every_reader = pytest.mark.parametrize("reader", READERS)


def optimum(reader, path):
    if path.suffix == ".mps" and "OBJSENSE" in path.read_text():
        if reader == "cbc":
            return by_cbc(path, "-max")
        if reader == "glpk":
            pytest.skip("GLPK has no sense in MPS")
    return READERS[reader](path)


def one_column(cost=1, constant=0, limits=None, factor=1, **declaration):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(**declaration)
    model.goal = pyo.Objective(expr=cost * model.x + constant)
    if limits:
        model.factor = pyo.Param(initialize=factor, mutable=True)
        model.row = pyo.Constraint(expr=(limits[0], model.factor * model.x, limits[1]))
    return model


def no_column():
    model = pyo.ConcreteModel()
    model.goal = pyo.Objective(expr=4)
    return model


def awkward_names():
    model = pyo.ConcreteModel()
    model.long = pyo.Var([("a" * 70, "b" * 70, "c" * 70, k) for k in range(3)], bounds=(0, 1))
    model.rows = pyo.Constraint(model.long.index_set(), rule=lambda m, *k: (-1, m.long[k], 0.5))
    for word in WORDS:
        model.add_component(word, pyo.Var(domain=pyo.Binary))
    model.goal = pyo.Objective(expr=0.5 - sum(model.component_data_objects(pyo.Var)))
    return model


WHOLE = {"domain": pyo.Integers}
MODELS = {
    "constant": (lambda: one_column(3, 2, domain=pyo.Binary, limits=(1, None)), 5),
    "no row": (lambda: one_column(-3, domain=pyo.Binary), -3),
    "no column": (no_column, 4),
    "no cost": (lambda: one_column(0, limits=(1, 2)), 0),
    "row without limits": (lambda: one_column(bounds=(2, 3), limits=(-math.inf, math.inf)), 2),
    "empty row": (lambda: one_column(bounds=(2, 3), limits=(-1, 1), factor=0), 2),
    "empty row that fails": (lambda: one_column(bounds=(2, 3), limits=(1, 2), factor=0), None),
    "range from below": (lambda: one_column(limits=(-7.5, -2)), -7.5),
    "range from above": (lambda: one_column(-1, limits=(-7.5, -2)), 2),
    "negative upper bound": (lambda: one_column(bounds=(None, -2), limits=(-9, None)), -9),
    "negative bounds": (lambda: one_column(-1, bounds=(-5, -2), **WHOLE), 2),
    "free integer from below": (lambda: one_column(limits=(-7.5, None), **WHOLE), -7),
    "free integer from above": (lambda: one_column(-1, limits=(None, 7.5), **WHOLE), -7),
    "natural": (lambda: one_column(-1, limits=(None, 7.5), domain=pyo.NonNegativeIntegers), -7),
    "large integer": (lambda: one_column(-1e-5, bounds=(0, 5e9), **WHOLE), -5e4),
    "fixed": (lambda: one_column(bounds=(-3, -3), **WHOLE), -3),
    "crossed bounds": (lambda: one_column(-1, bounds=(0, -1)), None),
    "no whole value": (lambda: one_column(bounds=(0.2, 0.8), **WHOLE), None),
    "exponents": (lambda: one_column(1e-5, 1e16, limits=(1, None), factor=1e-5), 1e16),
    "names": (awkward_names, -1 - len(WORDS)),
}


@pytest.mark.slow
@both_formats
@every_reader
@pytest.mark.parametrize("maximise", [False, True])
@pytest.mark.parametrize("case", MODELS)
def test_a_model_keeps_its_optimum(case, maximise, reader, suffix, tmp_path):
    make, best = MODELS[case]
    model, path = make(), tmp_path / f"model{suffix}"
    if maximise:
        model.goal.set_value(-model.goal.expr)
        model.goal.sense, best = pyo.maximize, best and -best
    qm.export(model, path)
    assert optimum(reader, path) == pytest.approx(best)


@pytest.mark.slow
@both_formats
@every_reader
@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize("formulation", ["standard", "glover", "cut", "quadratic", "convex"])
def test_a_problem_keeps_its_optimum(formulation, sense, reader, suffix, tmp_path):
    if formulation in ("quadratic", "convex") and reader not in ("scip", "gurobi", "cplex"):
        pytest.skip("it solves no quadratic objective over binaries")
    matrix, sign, path = frustrated(9, seed=1), 1 if sense == "min" else -1, tmp_path / f"m{suffix}"
    qm.export(qm.Qubo(sign * matrix, offset=2.5, sense=sense), path, formulation)
    assert optimum(reader, path) == pytest.approx(sign * minimum(matrix) + 2.5, abs=1e-3)


def test_names_that_some_reader_misreads_are_avoided(tmp_path):
    qm.export(awkward_names(), tmp_path / "model.lp")
    words = re.findall(r"[\w.]+", (tmp_path / "model.lp").read_text())
    assert {"v_ee", "v_Eel", "v_pwlobj", "v_GenCons", "v_scenario", "constant__2"} <= set(words)
    assert max(map(len, words)) <= 100


@both_formats
@pytest.mark.parametrize("matrix", [[], [[3]], [[-1, 3], [0, -2]]])
@pytest.mark.parametrize("offset", [0, 0.1])
def test_a_constant_reads_back_as_the_offset(offset, matrix, suffix, tmp_path):
    problem, path = qm.Qubo(matrix, offset=offset, sense="max"), tmp_path / f"model{suffix}"
    qm.export(problem, path, "quadratic")
    again, ones = qm.read(path), [1] * len(matrix)
    assert isinstance(again, qm.Qubo)
    assert (again.sense, again.evaluate(ones)) == ("max", problem.evaluate(ones))


@both_formats
def test_a_constant_reads_back_beside_rows(suffix, tmp_path):
    model = one_column(3, 2, domain=pyo.Binary, limits=(1, None))
    qm.export(model, tmp_path / f"model{suffix}")
    assert qm.read(tmp_path / f"model{suffix}").evaluate(["x"]) == 5


def test_a_column_fixed_at_one_moves_into_the_limits(tmp_path):
    path = tmp_path / "model.lp"
    path.write_text("Max\n a + 2 c\nst\n 0.2 a + 0.1 c <= 0.3\nBounds\n c = 1\nBinary\n a\nEnd")
    assert qm.read(path).evaluate(["a"]) == 3


def test_the_constant_has_no_label(tmp_path):
    qm.export(qm.VertexCover(nx.complete_graph(3)), tmp_path / "model.lp", "quadratic")
    assert "constant" in (tmp_path / "model.lp").read_text()
    assert "constant" not in (tmp_path / "model.lp.labels.json").read_text()
