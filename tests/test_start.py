"""What a new process loads and compiles."""

import os
import subprocess
import sys

import pytest

from qubo_mip.cli import main
from qubo_mip.core.second_core import start_rehearsing
from qubo_mip.warmup import everything
from qubo_mip.warmup.samples import SAMPLES

SMALL_SOLVE = """
import numpy as np, qubo_mip as qm
problem = qm.Qubo(np.random.default_rng(0).integers(-9, 10, (21, 21)))
print(result := qm.solve(problem, presolve=False, time_limit=60))
"""


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=True
    )


def test_the_help_loads_not_even_numpy():
    loaded = python("import sys, qubo_mip.cli; print(*sys.modules)").stdout.split()
    assert "typer" in loaded
    assert "numpy" not in loaded


def test_the_public_names_load_nothing_heavy():
    loaded = python("import sys; from qubo_mip import *; print(*sys.modules)").stdout.split()
    assert "qubo_mip.api" in loaded
    assert not {"numba", "scipy", "pyomo", "highspy", "pyscipopt", "networkx"} & set(loaded)


@pytest.mark.slow
def test_only_the_first_run_says_that_it_compiles(tmp_path):
    first, second = (python(SMALL_SOLVE, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2))
    assert first.stderr.count("compiling") == 1
    assert second.stderr == ""


@pytest.mark.slow
def test_a_cache_that_names_a_type_of_an_earlier_release_is_passed_over(tmp_path):
    python(SMALL_SOLVE, NUMBA_CACHE_DIR=str(tmp_path))
    indexes = list(tmp_path.rglob("*.nbi"))
    for index in indexes:
        index.write_bytes(index.read_bytes().replace(b"Array", b"Arrow"))
    again = python(SMALL_SOLVE, NUMBA_CACHE_DIR=str(tmp_path))
    assert "compiling" in again.stderr
    assert "optimal" in again.stdout


def test_it_works_with_nowhere_to_keep_compiled_code():
    no_folder = (
        "import numba.core.caching as caching\n"
        "def refuse(_): raise PermissionError\n"
        "caching._CacheLocator.ensure_cache_path = refuse\n"
    )
    done = python(no_folder + SMALL_SOLVE)
    assert "optimal" in done.stdout
    assert "NUMBA_CACHE_DIR" in done.stderr


def test_a_tiny_qubo_compiles_nothing(tmp_path):
    done = python(
        SMALL_SOLVE.replace("21", "20").replace("False", "True"), NUMBA_CACHE_DIR=str(tmp_path)
    )
    assert ("optimal" in done.stdout, done.stderr) == (True, "")


ON_EACH_PASS = """
import signal, time
from numba.core import event
class Listener(event.Listener):
    passes = 0
    def on_start(self, _):
        self.passes += 1
        {}
    def on_end(self, _): pass
event.register("numba:run_pass", Listener())
"""


@pytest.mark.slow
def test_compiling_is_a_phase_that_no_time_limit_counts(tmp_path):
    an_hour = "if self.passes == 1: time.monotonic = lambda now=time.monotonic: now() + 3600"
    check = (
        "assert result.seconds > result.phases['compiling'] > 3600 > result.phases['enumeration']"
    )
    done = python(ON_EACH_PASS.format(an_hour) + SMALL_SOLVE + check, NUMBA_CACHE_DIR=str(tmp_path))
    assert "optimal (completed)" in done.stdout


@pytest.mark.slow
def test_ctrl_c_ends_a_compilation_and_the_next_solve_starts_it_again(tmp_path):
    press = "if self.passes == 3: signal.raise_signal(signal.SIGINT); time.sleep(0.4)"
    code = ON_EACH_PASS.format(press) + SMALL_SOLVE + SMALL_SOLVE
    first, second = python(code, NUMBA_CACHE_DIR=str(tmp_path)).stdout.split("status")[1:]
    assert "feasible (interrupted)" in first
    assert "optimal (completed)" in second
    assert "compiling" in second


@pytest.mark.slow
@pytest.mark.parametrize("name", ["semidefinite", "odd cycles", "ascent for KPC", "QAP"])
def test_a_rehearsal_runs_to_its_end(name):
    with start_rehearsing(name) as process:
        assert process.wait() == 0


def test_warmup_goes_through_the_samples(monkeypatch, capsys):
    monkeypatch.setattr(everything, "SAMPLES", dict.fromkeys(["semidefinite", "ascent for APC"]))
    with pytest.raises(SystemExit) as ending:
        main(["warmup", "--jobs", "2"])
    assert ending.value.code == 0
    assert "2 of 2" in capsys.readouterr().out


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_a_problem(name):
    assert len(SAMPLES[name]().labels) > 20
