"""LP and MPS files as other programs write them, and as we do."""

import itertools
from pathlib import Path

import dimod
import highspy
import numpy as np
import pyomo.environ as pyo
import pyscipopt
import pytest

import qubo_mip as qm

CELLS = [(0, 0), (0, 1), (1, 0), (1, 1)]


def gain(x, z, c, factors):
    """`factors` says which variables the writer lets us multiply."""
    total = 7 + x[0, 1] - 2 * x[1, 1] + 2 * z - 0.5 * c
    if factors != "none":
        total += 3 * x[0, 0] * x[1, 0] - 4 * x[0, 1] * x[1, 0] - 0.75 * z * z
    return total + 3 * c * x[1, 1] if factors == "all" else total


def load(x, z):
    return sum(x.values()) + z


def strain(x, z):
    return 2 * x[0, 1] - (x[0, 0] * x[1, 1] + z * z)


def optimum(factors, is_strained):
    points = itertools.product(itertools.product((0, 1), repeat=4), range(-2, 6), (-1, 2.5))
    named = ((dict(zip(CELLS, x, strict=True)), z, c) for x, z, c in points)
    return max(
        gain(x, z, c, factors)
        for x, z, c in named
        if 1 <= load(x, z) <= 4 and (strain(x, z) >= -0.5 or not is_strained)
    )


def pyomo_model():
    model = pyo.ConcreteModel()
    model.x, model.c = pyo.Var(CELLS, domain=pyo.Binary), pyo.Var(bounds=(-1, 2.5))
    x, model.z = dict(model.x.items()), pyo.Var(domain=pyo.Integers, bounds=(-2, 5))
    model.weight = pyo.Constraint(expr=(1, load(x, model.z), 4))
    model.strain = pyo.Constraint(expr=strain(x, model.z) >= -0.5)
    model.gain = pyo.Objective(expr=gain(x, model.z, model.c, "all"), sense=pyo.maximize)
    return model


def by_pyomo(path):
    pyomo_model().write(str(path), io_options={"symbolic_solver_labels": True})
    return optimum("all", True)


def by_us(path):
    qm.export(pyomo_model(), path)
    return optimum("all", True)


def by_dimod(path):
    if path.suffix == ".mps":
        pytest.skip("dimod writes no MPS")
    cqm, z = dimod.CQM(), dimod.Integer("z", lower_bound=-2, upper_bound=5)
    x = {cell: dimod.Binary("x{}{}".format(*cell)) for cell in CELLS}
    cqm.set_objective(-gain(x, z, dimod.Real("c", lower_bound=-1, upper_bound=2.5), "integers"))
    for row in (load(x, z) >= 1, load(x, z) <= 4, strain(x, z) >= -0.5):
        cqm.add_constraint(row, label=f"row{len(cqm.constraints)}")
    path.write_text(dimod.lp.dumps(cqm))
    return -optimum("integers", True)


def by_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    x = {cell: model.addVar("x{}{}".format(*cell), "B") for cell in CELLS}
    z, c, level = (
        model.addVar(*own) for own in (("z", "I", -2, 5), ("c", "C", -1, 2.5), ("level", "C", None))
    )
    model.addCons((load(x, z) >= 1) <= 4)
    model.addCons(strain(x, z) >= -0.5)
    model.addCons(level <= gain(x, z, c, "all"))
    model.setObjective(level + 1, "maximize")
    model.writeProblem(str(path), verbose=False)
    return optimum("all", True) + 1


def by_highs(path):
    model = highspy.Highs()
    model.silent()
    x = {cell: model.addBinary(name="x({},{})".format(*cell)) for cell in CELLS}
    z, c = model.addIntegral(-2, 5, name="z"), model.addVariable(-1, 2.5, name="c")
    model.addConstr(load(x, z) == [1, 4])
    model.setObjective(gain(x, z, c, "none"), highspy.ObjSense.kMaximize)
    model.writeModel(str(path))
    return optimum("none", False)


def by_gurobi(path):
    gurobi = pytest.importorskip("gurobipy")
    try:
        model = gurobi.Model(env=gurobi.Env(params={"OutputFlag": 0}))
    except gurobi.GurobiError as error:
        pytest.skip(str(error))
    x = model.addVars(CELLS, vtype="B", name="x")
    z, c = model.addVar(-2, 5, vtype="I", name="z[-1]"), model.addVar(-1, 2.5, name="c[a-b][2]")
    model.addRange(load(x, z), 1, 4, "load[0]")
    model.addConstr(strain(x, z) >= -0.5, "strain[0]")
    model.setObjective(gain(x, z, c, "all"), -1)
    model.write(str(path))
    return optimum("all", True)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("write", [by_pyomo, by_us, by_dimod, by_scip, by_highs, by_gurobi])
def test_a_writer(tmp_path, write, suffix):
    expected = write(tmp_path / f"a{suffix}")
    problem = qm.read(tmp_path / f"a{suffix}")
    result = qm.solve(problem)
    assert (result.status, result.objective) == ("optimal", pytest.approx(expected))
    assert problem.evaluate(result.solution) == result.objective
    for stored in ("b.json", "b.qplib"):
        qm.write(problem, tmp_path / stored)
        assert qm.solve(qm.read(tmp_path / stored)).objective == pytest.approx(expected)


def read(folder, text, name="a.lp"):
    Path(folder, name).write_text(text)
    return qm.read(Path(folder, name))


def with_row(row, more=""):
    return f"Maximize\n a + 2 b + 4 c\nSubject To\n{row}\n{more}Binary\n a b c\nEnd\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (with_row("q: [ a * b + b * c ] <= 0"), 5),
        (with_row("q: a - [ 2e0 a*c\n- 1e-1 b^2 ] >= 0"), 6),
        (with_row("q: -[a*c+b*c]>=-1"), 6),
        (with_row("q: a + b + c - Rgq = 1", "Bounds\n 0 <= Rgq <= 1\n"), 6),
        (with_row("Lazy Constraints\n q: a + c <= 1"), 6),
        (with_row("", "Bounds\n -3 <= a <= 7\n b free\n"), 7),
        (with_row("", "Bounds\n a <= 7\n  "), 7),
        (with_row("q: 1e16 a + b <= 1"), 6),
        ("Maximize\n z + bin\nBounds\n z <= 5\n 0 <= bin <= 1\nGenerals\n z\nEnd", 6),
        ("Minimize\n x[0]+3x[1]+[-10x[0]*x[1]]/2\nBinaries\n x[0] x[1]\nEnd", -1),
        ("Minimize\n a + 7 Constant\nBounds\n Constant = 1\nBinaries\n a\nEnd", 7),
        ("Minimize\n 3 z + [ 2 z ^2 ] / 2\nBounds\n -4 <= z <= 4\nGenerals\n z\nEnd", -2),
    ],
)
def test_meaning(tmp_path, text, expected):
    assert qm.solve(read(tmp_path, text)).objective == expected


def test_names_stay_as_they_are(tmp_path):
    names = ("x[0,1]", "y[-1][a+b]", "w[t[1]].on")
    text = f"Maximize\n {' + '.join(names)}\nBinaries\n {' '.join(names)}\nEnd"
    assert read(tmp_path, text).labels == names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_row("q: [ a * b\n + c ] <= 0"), r"line 5: expected a product, but found '\+ c"),
        (with_row("q: [ a * b  b * c ] <= 0"), "line 4: expected a product"),
        (with_row("\n" * 100_000 + "q: [ a b ] <= 0"), "line 100004: expected a product"),
        (with_row("\n" * 100_000 + "q: a b <= 0"), "line 100004: "),
        (with_row("q: [ a * b * c ] <= 0"), "line 4: expected a product"),
        (with_row("q: [ a ^ 23 ] <= 0"), "line 4: expected a product"),
        (with_row("q: 2 [ a * b + b * c ] <= 1"), "line 4: .* constant"),
        (with_row("q: [ a * b ] / 2 <= 0"), "line 4: "),
        (with_row("q: [ a * d ] <= 0"), "a product with d, which has no bounds"),
        (with_row("q: a x[0,1] <= 0"), r"line 4: .*x\[0,1\]"),
        (with_row("q: a = 1 -> b <= 0"), "line 4: .* indicator"),
        (with_row("", "General Constraints\n g: a = MAX ( b , c )\n"), "has general constraints"),
    ],
    ids=lambda text: text[-40:],
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(qm.InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("QCMATRIX r\n a a\n", "line 10: expected two columns and a number"),
        ("QCMATRIX s\n a a 1\n", "QCMATRIX names 's'"),
        ("INDICATORS\n IF r a 1\n", "has indicator constraints"),
        ("LAZYCONS\n L s\n", "has lazy constraints"),
    ],
)
def test_faults_of_an_mps_file(tmp_path, section, message):
    text = f"NAME\nROWS\n N cost\n L r\nCOLUMNS\n a cost 1 r 1\nBOUNDS\n BV B a\n{section}ENDATA\n"
    with pytest.raises(qm.InputError, match=message):
        read(tmp_path, text, "a.mps")


@pytest.mark.parametrize(
    "name", ["name", "NAME", "ObjSense", "qcmatrix", "QSECTION", "csection", "RHS", "max", "ENDATA"]
)
def test_a_column_and_a_row_named_like_a_heading(tmp_path, name):
    text = (
        f"NAME {name}\nROWS\n N cost\n L {name}\nCOLUMNS\n a cost -1\n {name} cost -3 {name} 1\n"
        f"RHS\n R {name} 2\nBOUNDS\n BV B a\n BV B {name}\n"
        f"QCMATRIX {name}\n {name} a 1\n a {name} 1\nENDATA\n"
    )
    assert qm.solve(read(tmp_path, text, "a.mps")).solution == {"a": 0, name: 1}


MATRIX = np.random.default_rng(0).integers(-9, 10, (12, 12))


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("name", sorted(set(qm.formulations(qm.Qubo([[1]]))) - {"lambda"}))
def test_an_exported_qubo_is_a_qubo_again(tmp_path, name, suffix):
    points = np.array(list(itertools.product((0, 1), repeat=12)))
    qm.export(qm.Qubo(MATRIX, 3), tmp_path / f"a{suffix}", name)
    result = qm.solve(qm.read(tmp_path / f"a{suffix}"))
    assert result.objective == pytest.approx(((points @ MATRIX) * points).sum(axis=1).min() + 3)
    assert result.status == "optimal"
    assert result.method in ("enumerate", "presolve")


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[2].glob("models/*/*.lp")), ids=lambda path: path.name
)
def test_the_files_of_the_manual_read_back(path):
    peer = pyscipopt.Model()
    peer.hideOutput()
    peer.readProblem(str(path))
    peer.optimize()
    assert qm.solve(qm.read(path)).objective == pytest.approx(peer.getObjVal())
