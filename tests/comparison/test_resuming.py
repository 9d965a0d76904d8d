import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import qubo_mip as qm
from qubo_mip.comparison.store import RunFile, read_runs

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
INSTANCE = ROOT / "models" / "qubo" / "small.sparse"
SAMPLE = ROOT / "tests" / "samples" / "runs_v1.jsonl"
SEEDS = range(40)


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_an_ended_comparison_resumes_with_no_row_lost_or_repeated(ending, tmp_path):
    path = tmp_path / "runs.jsonl"
    command = [sys.executable, "-m", "qubo_mip", "compare", INSTANCE, "--output", path]
    command += ["--formulation=glover", "--solver=scip", *(f"--seed={seed}" for seed in SEEDS)]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, preexec_fn=_listen_to_ctrl_c) as process:
        while not (path.exists() and path.read_bytes().count(b"\n") >= 3):
            assert process.poll() is None
            time.sleep(0.005)
        workers = process.children()
        process.send_signal(ending)
        assert process.wait() == (130 if ending == signal.SIGINT else -ending)
    _wait_for_the_end_of(workers)
    kept = path.read_text().splitlines(keepends=True)
    assert 3 <= len(kept) < len(SEEDS)
    path.write_text("".join(kept) + kept[0][:70])

    assert subprocess.run(command, stdout=subprocess.DEVNULL).returncode == 0
    lines = path.read_text().splitlines(keepends=True)
    assert lines[: len(kept)] == kept
    assert sorted(json.loads(line)["seed"] for line in lines) == list(SEEDS)


def test_ctrl_c_keeps_the_incumbent_of_the_running_solve(tmp_path):
    path, instance = tmp_path / "runs.jsonl", tmp_path / "hard.json"
    problem = qm.generate("pardalos-rodgers", size=300, density=1)
    qm.write(problem, instance)
    command = [sys.executable, "-m", "qubo_mip", "compare", instance, "--output", path]
    command += ["--method=tabu", "--time-limit=600"]
    qm.solve(problem, method="tabu", time_limit=0.1)  # so that the worker has nothing to compile
    with psutil.Popen(command, stdout=subprocess.PIPE, preexec_fn=_listen_to_ctrl_c) as process:
        while sum(worker.cpu_times().user for worker in process.children()) < 7:
            assert process.poll() is None
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        shown = process.communicate()[0].decode()
    (run,) = read_runs(path)
    assert (process.returncode, run["stop"], run["status"]) == (130, "interrupted", "feasible")
    assert run["objective"] == problem.evaluate(list(run["solution"].values()))
    assert str(run["objective"]) in shown


def _listen_to_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a test runner in the background ignores it


def _wait_for_the_end_of(workers):
    assert workers
    _, alive = psutil.wait_procs(workers, timeout=3)
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in alive)


def test_only_what_changed_is_run_again(tmp_path):
    path = tmp_path / "runs.jsonl"

    def lines_after(problems):
        qm.compare(problems, "standard", relaxation_only=True, output=path)
        return [(run["instance"], run["lp_bound"]) for run in read_runs(path)]

    problems = {"a": qm.Qubo([[-1]]), "b": qm.Qubo([[-2]])}
    assert lines_after(problems) == lines_after(problems) == [("a", -1), ("b", -2)]
    assert lines_after(problems | {"b": qm.Qubo([[-3]])}) == [("a", -1), ("b", -2), ("b", -3)]
    assert [run["lp_bound"] for run in qm.Comparison.load(path).runs] == [-1, -3]


@pytest.mark.parametrize("content", ["my notes", '{"a": 1}\n', SAMPLE.read_text()[:99] + "\n"])
def test_a_foreign_file_is_left_alone(content, tmp_path):
    path = tmp_path / "runs.jsonl"
    path.write_text(content)
    with pytest.raises(qm.InputError, match="line 1"):
        qm.compare(INSTANCE, output=path)
    assert path.read_text() == content


def test_version_1_opens_whole():
    stored = [json.loads(line) for line in SAMPLE.read_text().splitlines()]
    opened = qm.Comparison.load(SAMPLE).runs
    assert [{"format": "qubo_mip run", "version": 1, **run} for run in opened] == stored


def test_a_later_version_is_refused(tmp_path):
    path = tmp_path / "runs.jsonl"
    path.write_text(SAMPLE.read_text().replace('"version": 1', '"version": 2'))
    with pytest.raises(qm.InputError, match="version"):
        qm.Comparison.load(path)


@pytest.mark.parametrize("between", [b"", b"\n", b"\r\n", b"\0\0\0"])
@pytest.mark.parametrize("kept", [1, 5, 30, 400, -1])
def test_a_torn_run_amid_others_is_passed_over(kept, between, tmp_path):
    first, torn, last = SAMPLE.read_bytes().splitlines()[:3]
    path = tmp_path / "runs.jsonl"
    path.write_bytes(first + b"\n" + torn[:kept] + between + last + b"\n")
    runs = read_runs(SAMPLE)
    assert read_runs(path) == RunFile(path).runs == [runs[0], runs[2]]


def test_a_writer_begins_a_new_line_behind_what_another_has_torn(tmp_path):
    path, run = tmp_path / "runs.jsonl", read_runs(SAMPLE)[0]
    writer = RunFile(path)
    path.write_text(SAMPLE.read_text()[:99])
    writer.append(run)
    assert json.loads(path.read_text().splitlines()[1])["key"] == run["key"]
    assert read_runs(path) == [run]
