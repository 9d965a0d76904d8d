import gzip
import io
import json
from pathlib import Path

import highspy
import numpy as np
import pyscipopt
import pytest
from PIL import Image

import qubo_mip as qm
from tests.formats.samples import samples

STORED = Path(__file__).parents[1] / "samples"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_generate_into_standard_input(run, monkeypatch):
    code, document, _ = run("generate", "gka", "name=2b")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(document.encode()))))
    assert (code, json.loads(run("solve", "-", "--json")[1])["objective"]) == (0, -121)


def test_convert_refuses_or_tells_a_loss(run):
    assert (
        run("generate", "qcp", "size=6", "density=0.5", "--seed", 3, "--output", "p.json")[0] == 0
    )
    code, _, error = run("convert", "p.json", "p.qubo")
    assert (code, "would lose the sense max" in error, Path("p.qubo").exists()) == (2, True, False)
    code, _, error = run("convert", "p.json", "p.qubo", "--lossy")
    assert (code, "Note: the problem's objective is 0 - that of p.qubo" in error) == (0, True)
    assert run("convert", "p.json", "-", "--to", "orlib")[1].startswith("1\n6 ")


@pytest.mark.slow
@pytest.mark.parametrize("name", samples(0))
def test_solve_save_check_restart_and_draw(run, name):
    qm.write(samples(0)[name][0], "p.json")
    first = json.loads(run("solve", "p.json", "--output", "s.json", "--plot", "s.svg", "--json")[1])
    assert "incumbent" in Path("s.svg").read_text()
    code, output, error = run("check", "p.json", "s.json", "--json")
    assert (code, error, json.loads(output)) == (
        0,
        "",
        {"valid": True, "objective": first["objective"]},
    )
    again = json.loads(run("solve", "p.json", "--start", "s.json", "--time-limit", 0, "--json")[1])
    assert again["objective"] == first["objective"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"solution": [2], "objective": 0}', "claims the objective 0"),
        ("[1]", "(2, 3) is not covered"),
        ("x_9 1", "column x_9"),
    ],
)
def test_check_says_what_is_wrong(run, content, message):
    Path("g.gr").write_text("p td 3 2\n1 2\n2 3\n")
    Path("s.txt").write_text(content)
    code, _, error = run("check", "g.gr", "s.txt")
    assert (code, message in error) == (2, True)


@pytest.mark.parametrize("solver", ["highs", "scip", "qubo-mip"])
def test_reduce_solve_elsewhere_and_lift(run, solver):
    run("generate", "gka5a", "--output", "p.json")
    reduced = "r.json" if solver == "qubo-mip" else "r.lp"
    assert run("presolve", "p.json", "--level", "full", "--output", reduced)[0] == 0
    if solver == "highs":
        highs = highspy.Highs()
        highs.readModel(reduced), highs.run(), highs.writeSolution("r.sol", 0)
    elif solver == "scip":
        model = pyscipopt.Model()
        model.readProblem(reduced), model.optimize(), model.writeBestSol("r.sol")
    else:
        run("solve", reduced, "--output", "r.sol")
    output = run("lift", "p.json", f"{reduced}.steps.json", "r.sol")[1]
    assert json.loads(output.splitlines()[-1])["objective"] == -5737
    run("generate", "gka1a", "--output", "p.json")
    assert "another problem" in run("lift", "p.json", f"{reduced}.steps.json", "r.sol")[2]


def test_version_1_of_the_steps_still_lifts(run):
    run("generate", "gka5a", "--output", "p.json")
    output = run("lift", "p.json", STORED / "steps_v1.json", STORED / "steps_v1.sol")[1]
    assert json.loads(output)["objective"] == -5737


def test_image_in_and_out(run):
    grey = np.where(np.arange(8) < 4, 20, 235).astype(np.uint8) * np.ones((6, 1), np.uint8)
    Image.fromarray(grey).convert("RGB").save("in.png")
    assert (
        run("solve", "in.png", "--problem", "binarization:centre=9", "--output", "out.png")[0] == 0
    )
    assert (np.asarray(Image.open("out.png")) == 255 * (grey > 128)).all()
