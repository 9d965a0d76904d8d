"""What a new process loads and compiles."""

import os
import subprocess
import sys

SMALL_SOLVE = "import qubo_mip as qm; print(qm.solve(qm.Qubo([[-1, 3], [0, -2]]), presolve=False))"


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


def test_only_the_first_run_says_that_it_compiles(tmp_path):
    first, second = (python(SMALL_SOLVE, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2))
    assert first.stderr.count("compiling") == 1
    assert second.stderr == ""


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
