"""What is not solving: a model's way into a solver, and the start of a command."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import harness
import numpy as np
from pyomo.contrib.solver.common.factory import SolverFactory

import qubo_mip as qm
from qubo_mip.core.run import Run
from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.highs import Highs
from qubo_mip.mip.scip import Scip
from qubo_mip.mip.solver_search import SolverSearch

MODELS = Path(__file__).parents[1] / "models"


def seconds(work, repeats=3):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def into_highs(model):
    Highs(SolverSearch(compile_model(model).program, Run()))._load(integer=True)


def into_scip(model):
    Scip(SolverSearch(compile_model(model).program, Run()))._load()


def handing_over():
    costs = np.triu(np.random.default_rng(0).integers(1, 100, (317, 317)))
    model = qm.build(qm.Qubo(costs), "standard")
    harness.print_header(f"{model.nconstraints():,} rows into", "qubo_mip", "Pyomo's interface")
    for name, ours in {"highs": into_highs, "scip_persistent": into_scip}.items():
        own = seconds(lambda: ours(model))  # noqa: B023
        theirs = seconds(lambda: SolverFactory(name).set_instance(model), 2)  # noqa: B023
        harness.print_row(f"`{name}`", f"{own:.2f} s", f"{theirs:.2f} s")


def starting(data):
    commands = {
        "`--help`": ["--help"],
        "`solve models/qubo/small.sparse`": ["solve", MODELS / "qubo/small.sparse"],
        "`solve be100.1.sparse`": ["solve", data / "biqmac_qubo/be100.1.sparse"],
        "`solve G11.txt`": ["solve", data / "gset/G11.txt", "--format", "rudy"],
        "`solve z50-200-995.gcc`": ["solve", data / "mstc_zkp/z50-200-995.gcc"],
    }
    harness.print_header("command", "with nothing compiled", "afterwards")
    for name, arguments in commands.items():
        with tempfile.TemporaryDirectory() as cache:

            def run(command=(sys.executable, "-m", "qubo_mip", *arguments), cache=cache):
                settings = os.environ | {"NUMBA_CACHE_DIR": cache}
                subprocess.run(command, env=settings, check=True, capture_output=True)

            harness.print_row(name, f"{seconds(run, 1):.2f} s", f"{seconds(run):.2f} s")


if __name__ == "__main__":
    data = harness.parser(__doc__).parse_args().data
    handing_over()
    starting(data)
