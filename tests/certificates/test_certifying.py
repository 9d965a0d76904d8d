"""Solving with a certificate, and checking it: in Python, on the command line, and alone."""

import ast
import gzip
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest

import qubo_mip as qm
from qubo_mip.certificates import checker
from qubo_mip.core.result import Stop
from qubo_mip.search.frontier import Frontier
from tests.certificates.cases import CASES, certified, least_energy, random, read_lines

ROOT = Path(__file__).parents[2]
SMALL = ROOT / "models" / "qubo" / "small.sparse"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.proof"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", CASES)
def test_the_optimum_is_certified(name, seed, path):
    problem, result = certified(name, seed, path)
    verification, heading = qm.verify(problem, path), read_lines(path)[0]
    assert heading["bound"] == least_energy(heading["problem"])
    assert verification.proves == result.status == qm.solve(problem).status
    assert verification.objective == result.objective == qm.solve(problem).objective
    assert verification.solution == result.solution


@pytest.mark.parametrize("name", ["qubo", "cycles", "rows"])
@pytest.mark.parametrize("nodes", [0, 1, 3])
def test_a_run_cut_short_certifies_its_bound(name, nodes, path, monkeypatch):
    take = Frontier.take

    def take_some(frontier):
        if frontier.searched >= nodes:
            frontier._record.run.halt(Stop.INTERRUPTED)
        return take(frontier)

    monkeypatch.setattr(Frontier, "take", take_some)
    problem, result = certified(name, 0, path)
    verification, heading = qm.verify(problem, path), read_lines(path)[0]
    assert verification and verification.bound == result.bound
    assert heading["bound"] <= least_energy(heading["problem"])
    assert nodes or (result.status != "optimal" and "certifies the bound" in result.notes[-1])


@pytest.mark.parametrize("scale", [1e-30, 0.1, Fraction(1, 7), 10**40])
def test_numbers_of_any_size(scale, path):
    Q = random(0, 12, 12).astype(object) * scale
    Q[0, 1] += 1
    for problem in qm.Qubo(Q), qm.quadratic_program(Q, [[1] * 12], 5, 5):
        result = qm.solve(problem, certificate=path)
        verification = qm.verify(problem, path)
        assert result.status == "optimal" and result.objective == qm.solve(problem).objective
        assert verification.bound == pytest.approx(result.objective, rel=1e-9)


def test_a_model_with_a_row_of_its_own(path):
    model = qm.build(qm.MaxCut(nx.karate_club_graph()))
    model.halves = pyo.Constraint(expr=sum(model.x.values()) == 17)
    assert (
        qm.solve(model, certificate=path, threads=2).objective == 172 == pyo.value(model.objective)
    )
    assert str(qm.verify(model, path)) == "the certificate holds: the optimum is 172"
    model.halves.deactivate()
    assert qm.verify(model, path).fault == "it is about another problem"


def test_equations_that_contradict_each_other(path):
    A = [[1] * 6 + [0] * 6, [0] * 6 + [1] * 6, [1] * 12]
    problem = qm.quadratic_program(random(0, 12, 12), A, [3, 3, 7], [3, 3, 7])
    for method in None, "sdp":
        assert qm.solve(problem, certificate=path, method=method).status == "infeasible"
        assert qm.verify(problem, path).proves == "infeasible" and len(read_lines(path)) == 2


@pytest.mark.parametrize("largest", [10**5, 10**7, 10**16])
def test_equations_with_large_coefficients(largest, path):
    for seed in range(4):
        A, x = random(seed, 2, 13, low=0, high=largest), random(seed, 13, low=0, high=2)
        problem = qm.quadratic_program(random(seed, 13, 13), A, A @ x, A @ x)
        assert qm.solve(problem, certificate=path).objective == qm.solve(problem).objective
        assert qm.verify(problem, path).proves == "optimal"


def test_a_row_that_holds_the_helper_of_a_product(path):
    model = qm.build(qm.MaxSat([[-3]], hard=[[1, 2, 3], [-1], [-2]]))
    model.one = pyo.Constraint(expr=sum(model.x.values()) == 1)
    assert qm.solve(model, certificate=path).objective == qm.solve(model).objective == 4
    assert qm.verify(model, path).proves == "optimal"


def mixed_model():
    model = qm.build(qm.Qubo(np.eye(3)))
    model.amount = pyo.Var(bounds=(0, 2))
    model.link = pyo.Constraint(expr=model.amount >= model.x[0])
    return model


def quadratic_row():
    model = qm.build(qm.Qubo(np.eye(3)))
    model.apart = pyo.Constraint(expr=model.x[0] * model.x[1] == 0)
    return model


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (mixed_model(), {}, "amount is not binary"),
        (quadratic_row(), {}, "apart is not linear"),
        (qm.generate("qbap", size=4), {}, "no such form"),
        (qm.qmst([(0, 1), (1, 2)], np.eye(2)), {}, "spanning tree"),
        (qm.Qubo([[1]]), {"solver": "scip"}, "takes no solver"),
        (qm.Qubo([[1]]), {"solutions": 2}, "takes no solutions"),
        (qm.Qubo([[1]]), {"method": "tabu"}, "writes no certificate"),
    ],
)
def test_what_is_not_covered_is_refused(problem, options, message, path):
    with pytest.raises(qm.InputError, match=message):
        qm.solve(problem, certificate=path, progress=pytest.fail, **options)
    assert not list(path.parent.iterdir())


def test_the_exit_status_of_the_command(run, path):
    assert run("solve", SMALL, "--certificate", path)[0] == 0
    status, output, _ = run("verify", SMALL, path, "--json")
    assert (status, json.loads(output)["objective"]) == (0, qm.solve(qm.read(SMALL)).objective)
    assert run("verify", SMALL, path, "--maximize")[0] == 1
    assert run("verify", SMALL, SMALL)[0] == run("verify", SMALL, path.parent / "none")[0] == 2
    assert run("solve", SMALL, "--certificate", path, "--output", path)[0] == 2


@pytest.mark.parametrize(
    "text", ["# ObjectiveOffset 5\n2 1\n1 2 -6\n", "2 2\n1 2 -3\n2 1 -3\n"], ids=["offset", "twice"]
)
def test_the_checker_refuses_an_instance_with_two_readings(text, path, tmp_path):
    qm.solve(qm.Qubo([[0, -12], [0, 0]]), certificate=path)
    (instance := tmp_path / "instance").write_text(text)
    assert checker.main([str(path), "minqubo", str(instance)]) == 2


def test_the_example_in_the_manual_holds(path, tmp_path):
    page = (ROOT / "docs" / "certificate-format.md").read_text("utf-8")
    path.write_bytes(gzip.compress(page.split("```")[1].removeprefix("json\n").encode()))
    (triangle := tmp_path / "triangle").write_text("3 3\n1 2 1\n2 3 1\n1 3 1\n")
    assert checker.main([str(path), "maxcut", str(triangle)]) == 0
    assert checker.check(path).objective == checker.check(path).bound == 2


def test_a_true_bound_beyond_all_floats(path):
    problem = qm.Qubo([[-0.3, 0.4], [0, -0.2]])
    qm.solve(problem, certificate=path)
    heading = read_lines(path)[0] | {"bound": -(10**400) - 1}
    path.write_bytes(gzip.compress(f'{json.dumps(heading)}\n{{"signs": null}}\n'.encode()))
    assert qm.verify(problem, path).bound < -(10**380)


def test_the_checker_stands_alone(path, tmp_path):
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text())))
    imports = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    imports += [own.name for node in nodes if isinstance(node, ast.Import) for own in node.names]
    assert {name.partition(".")[0] for name in imports} - sys.stdlib_module_names == {"numpy"}

    def alone(*arguments):
        command = [sys.executable, "-I", shutil.copy(checker.__file__, tmp_path), *arguments]
        return subprocess.run(command, capture_output=True, text=True)

    graph = tmp_path / "graph.txt"
    graph.write_text("3 3\n1 2 1\n2 3 1.5\n1 3 1\n")
    qm.solve(qm.read(graph, "rudy"), certificate=path)
    assert alone(path, "maxcut", graph).stdout.endswith("the optimum is 5/2\n")
    assert [alone(path, "maxqubo", graph).returncode, alone(path, graph).returncode] == [1, 2]
    qm.solve(qm.read(SMALL), certificate=path)
    assert [alone(path, kind, SMALL).returncode for kind in ("minqubo", "maxqubo")] == [0, 1]


@pytest.mark.parametrize("name", ["cut", "rows", "rows on the LP", "cycles", "few ones"])
def test_version_1_still_holds(name):
    sample = ROOT / "tests" / "samples" / "certificates_v1" / f"{name.replace(' ', '_')}.proof"
    problem = CASES[name][0](0)
    assert qm.verify(problem, sample).bound == qm.solve(problem).objective


@pytest.mark.parametrize(
    ("file", "format", "optimum"),
    [("gset/G11.txt", "rudy", 564), ("qplib_rows/QPLIB_3714.qplib", None, 1183)],
)
def test_published_optima(data, file, format, optimum, path):
    problem = qm.read(data / file, format)
    qm.solve(problem, certificate=path)
    assert (qm.verify(problem, path).proves, qm.verify(problem, path).bound) == ("optimal", optimum)
