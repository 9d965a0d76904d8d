"""What a worker does for one run."""

import math
import pickle
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numba.core.event import Event, Listener, install_listener

from qubo_mip import api
from qubo_mip.comparison.task import DEFAULT_METHOD, RunFields, Task
from qubo_mip.core.errors import InputError
from qubo_mip.core.options import Options
from qubo_mip.core.plain import plain
from qubo_mip.core.problem import Problem
from qubo_mip.core.result import Progress, Result, Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.compiler import Compiled, compile_model
from qubo_mip.mip.origin import origin_of
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch
from qubo_mip.recognition.models import solve_model
from qubo_mip.search.judge import conclude

Tell = Callable[[RunFields], None]
"""Passes on what is known so far, and restarts the hard clock."""

_WARM_UP_SECONDS = 0.5
_MOST_REPEATS = 3
_MOST_POINTS = 200


class _Compilation(Listener):  # type: ignore[misc]
    """Times numba, whether it compiles or loads from its cache."""

    def __init__(self, tell: Tell) -> None:
        self.seconds, self._depth, self._tell = 0.0, 0, tell

    def on_start(self, event: Event) -> None:
        self._depth += 1
        if self._depth == 1:
            self._started = time.monotonic()
            self._tell({"is_compiling": True})

    def on_end(self, event: Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.monotonic() - self._started
            self._tell({})


def measure(task: Task, tell: Tell) -> RunFields:
    problem, limit = pickle.loads(task.instance.pickled), task.conditions.time_limit
    fields = _of_the_model(task, problem, tell) if task.formulation else {}
    tell(fields)
    if task.conditions.relaxation_only:
        return fields
    # A first short run loads the code. A run in which numba still had work is repeated.
    for seconds in [min(limit, _WARM_UP_SECONDS)] + [limit] * _MOST_REPEATS:
        tell({})
        with install_listener("numba:compiler_lock", _Compilation(tell)) as compilation:
            outcome = _solved(task, problem, seconds)
        fields |= outcome
        is_clean = compilation.seconds <= 0.01 * outcome["seconds"]
        if (is_clean and seconds == limit) or outcome["stop"] == Stop.INTERRUPTED:
            break
    return fields


def _model(task: Task, problem: Problem) -> Any:
    if task.own_code is None:
        return api.build(problem, task.formulation)
    model = pickle.loads(task.own_code)(problem)
    if not api.is_model(model):
        raise InputError(f"the formulation returned {type(model).__name__}, not a Pyomo model")
    return model


def _of_the_model(task: Task, problem: Problem, tell: Tell) -> RunFields:
    """The size, and the LP bound with no separated rows."""
    with install_listener("numba:compiler_lock", _Compilation(tell)):
        model = _model(task, problem)
    origin = origin_of(model)
    is_quadratic = origin is not None and origin.is_quadratic
    if is_quadratic and task.solver == "highs":
        raise InputError("HiGHS takes no quadratic objective over integers")
    compiled = compile_model(model, is_quadratic)
    program = compiled.program
    size = {
        "columns": program.width,
        "rows": len(program.rows),
        "nonzeros": program.rows.matrix.nnz + program.quadratic.nnz,
    }
    tell(size)
    return size | {"lp_bound": _relaxed_value(compiled, task.conditions.time_limit)}


def _relaxed_value(compiled: Compiled, seconds: float) -> float | None:
    """Products of integers leave no convex relaxation."""
    program = compiled.program
    if program.integer[program.quadratic.row].any():
        return None
    relaxed = replace(program, integer=np.zeros(program.width, np.bool_))
    search = SolverSearch(relaxed, Run(Options(time_limit=seconds)))
    run_search(search, "scip" if program.quadratic.nnz else "highs")
    is_solved = search.stop == Stop.COMPLETED and math.isfinite(search.value)
    return compiled.sign * float(f"{search.value:.12g}") + 0.0 if is_solved else None


def _solved(task: Task, problem: Problem, seconds: float) -> RunFields:
    history: list[Progress] = []
    conditions, started, root_bound, building = task.conditions, time.monotonic(), None, 0.0
    shared: dict[str, Any] = {
        "solver": task.solver,
        "threads": conditions.threads,
        "seed": task.seed,
        "progress": history.append,
    }
    result: Result
    if task.formulation and (task.own_code or not conditions.presolve):
        run = Run(Options(method=task.method or "mip", time_limit=seconds, **shared))
        model = _model(task, problem)
        building = run.seconds
        with run.catching_ctrl_c():
            result, root_bound = conclude(solve_model(model, run, None)), run.root_bound
    elif task.method == DEFAULT_METHOD:
        result = api.solve(problem, time_limit=seconds, **shared)
    else:
        method = task.method or "mip"
        result = api.solve(
            problem,
            task.formulation,
            method,
            presolve=conditions.presolve,
            time_limit=seconds,
            **shared,
        )
    total, built = time.monotonic() - started, building + result.phases.get("model", 0.0)
    points = [
        [round(p.seconds, 4), p.objective, p.bound]
        for p in history[:: len(history) // _MOST_POINTS + 1]
    ]
    fields = {name: own for name, own in plain(result).items() if not name.startswith("pool")}
    return fields | {
        "formulation": task.formulation or result.formulation,
        "seconds": total,
        "build_seconds": built,
        "solve_seconds": total - built,
        "root_bound": result.bound if result.nodes <= 1 else root_bound,
        "history": plain([*points, [round(total, 4), result.objective, result.bound]]),
    }
