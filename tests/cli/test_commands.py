import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.qubo.cases import frustrated

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def small(tmp_path):
    """Its minimum and its roof dual are -2, and its maximum is 1."""
    path = tmp_path / "small.sparse"
    path.write_text("3 6\n1 1 -1\n2 2 -2\n3 3 -1\n1 2 1\n1 3 1\n2 3 0.5\n")
    return path


def test_solve_prints_one_json_object_and_logs_elsewhere(run, small):
    status, out, err = run("solve", small, "--json", "--log", "--solver", "scip", "--no-presolve")
    result = json.loads(out)
    assert (status, result["status"], result["objective"]) == (0, "optimal", -2)
    assert list(result["solution"]) == ["1", "2", "3"]
    assert "SCIP" in err


def test_solve_prints_a_table(run, small):
    assert "optimal (completed)\nobjective   1\n" in run("solve", small, "--maximize")[1]


def test_output_serves_as_a_start(run, small, tmp_path):
    run("solve", small, "--output", tmp_path / "best.json")
    for start in (tmp_path / "best.json", SAMPLES / "solution_v1.json"):
        _, out, _ = run("solve", small, "--start", start, "--time-limit", 0, "--json")
        assert json.loads(out)["objective"] == -2
    written = json.loads((tmp_path / "best.json").read_text())
    assert written.keys() >= json.loads((SAMPLES / "solution_v1.json").read_text()).keys()


def test_a_pool_is_shown_stored_and_checked(run, small, tmp_path):
    _, out, _ = run("solve", small, "--solutions", 3, "--output", path := tmp_path / "pool.json")
    assert "3 solutions from -2 to -1 (complete)" in out
    written, sample = (json.loads(own.read_text()) for own in (path, SAMPLES / "solution_v2.json"))
    assert written.keys() == sample.keys()
    assert [objective for objective, _ in written["pool"]] == [-2, -2, -1]
    for own in (path, SAMPLES / "solution_v1.json", SAMPLES / "solution_v2.json"):
        assert run("check", small, own)[:2] == (0, "valid, with the objective -2\n")
    assert len(json.loads(run("solve", small, "--solutions", "optimal", "--json")[1])["pool"]) == 2


@pytest.mark.parametrize(
    ("pool", "message"),
    [
        ([[-5, {"1": 0, "2": 1, "3": 0}]], "objective -5, but solution 1 of its pool has -2"),
        ([[-2, {"1": 0}]], "solution 1 of its pool: the solution has no value for variable 2"),
        ([-2], "must be a list of pairs"),
    ],
)
def test_a_damaged_pool_is_named(run, small, tmp_path, pool, message):
    content = json.loads((SAMPLES / "solution_v2.json").read_text()) | {"pool": pool}
    (tmp_path / "pool.json").write_text(json.dumps(content))
    status, _, err = run("check", small, tmp_path / "pool.json")
    assert (status, message in err) == (2, True)


def test_bound_presolve_export_and_list(run, small, tmp_path):
    assert json.loads(run("bound", small, "--method", "roof", "--json")[1])["value"] == -2
    presolved = json.loads(run("presolve", small, "--level", "roof", "--json")[1])
    assert (presolved["bound"], presolved["variables"]) == (-2, 3)
    assert presolved["remaining"] + len(presolved["fixed"]) == 3
    assert run("export", small, tmp_path / "out.lp", "--formulation", "cut")[0] == 0
    assert "z_1_2" in (tmp_path / "out.lp").read_text()
    assert "glover" in run("list")[1]
    assert "rudy" in json.loads(run("list", "--json")[1])["formats"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--formulation", "glove"], "did you mean 'glover'"),
        (["--format", "excel"], "unknown format"),
        (["--problem", "maxcut"], "holds the problem qubo"),
        (["--maximize", "--minimize"], "exclude each other"),
        (["--time-limit", "nan"], "time limit"),
        (["--instance", "2"], "no instance 2"),
        (["--start", "absent.json"], "cannot read absent.json"),
        (["--output", "absent/out.json"], "does not exist"),
        (["--solver", "scip", "--solver-option", "limits/nodes=-7"], "does not accept"),
        (["--solver", "highs", "--solver-option", "threads=many"], "does not accept"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, small, options, message):
    status, out, err = run("solve", small, *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_output_never_replaces_the_problem(run, small):
    assert run("solve", small, "--output", small)[0] == 2
    assert small.read_text().startswith("3 6")


def test_a_later_solution_format_is_refused(run, small, tmp_path):
    (tmp_path / "new.json").write_text('{"version": 99, "solution": {}}')
    assert "version 99" in run("solve", small, "--start", tmp_path / "new.json")[2]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_live_line_then_ctrl_c_gives_the_best_so_far_and_status_130(tmp_path):
    matrix = frustrated(200, seed=0)
    entries = [f"{i} {j} {matrix[i, j]}\n" for i, j in np.argwhere(matrix)]
    path = tmp_path / "hard.qubo"
    path.write_text(f"p qubo 0 200 0 {len(entries)}\n{''.join(entries)}")
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "qubo_mip", "solve", path, "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"incumbent -" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    os.close(screen)
    assert (process.returncode, result["stop"], result["status"]) == (
        130,
        "interrupted",
        "feasible",
    )
    assert result["bound"] < result["objective"] < 0
