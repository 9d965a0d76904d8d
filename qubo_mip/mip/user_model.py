"""Solving a Pyomo model as it stands, and loading the solution into it."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.built_record import BuiltModelRecord, record_of
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.mip.model_search import offer_completed, search_model
from qubo_mip.mip.origin import origin_of
from qubo_mip.mip.second_opinion import ask_the_other_solver, close_margin, cross_examine
from qubo_mip.mip.unbounded import settle_unbounded
from qubo_mip.search.record import Record, SolutionRecord
from qubo_mip.search.resuming import resume

Route = Callable[[ModelRecord], bool]
"""A way to solve a model without a solver's search. False if it leaves the model to that search."""


def solve_model(model: Any, run: Run, start: Any, route: Route | None = None) -> Record[Any]:
    origin = origin_of(model)
    if origin is not None and origin.formulation == "convex" and run.options.solver == "highs":
        raise InputError("HiGHS cannot solve the formulation convex; use the solver scip")
    formulation = origin.formulation if origin else None
    try:
        with run.phase("model"):
            record = read_model(model, run)
    except HaltedError:
        nothing = SolutionRecord(run, 1, lambda _: math.inf)
        nothing.method, nothing.formulation = "mip", formulation
        return nothing
    if start is not None:
        columns, values = _start_values(record, start)
        if isinstance(record, BuiltModelRecord) and not record.has_own_columns:
            record.offer(np.bincount(columns, values, record.program.width).astype(np.float64))
        else:
            offer_completed(record, columns, values, run.share(0.2))
        if record.incumbent is None:
            run.notes.append("the start was ignored: no solution was found that extends it")
    if not _is_finished(record) and (route is None or not route(record)):
        record.method, record.formulation = "mip", formulation
        callbacks = record.callbacks
        needs_scip = record.program.quadratic.nnz or callbacks.cuts or callbacks.lazy
        search_on_solver(record, run.options.solver or ("scip" if needs_scip else "highs"))
    load(record)
    return record


def read_model(model: Any, run: Run) -> ModelRecord:
    origin = origin_of(model)
    as_it_is = origin is not None and origin.is_quadratic and run.options.solver != "highs"
    built = origin.objective if origin else None
    return record_of(compile_model(model, as_it_is, exactly=True, built=built), origin, run)


def _is_finished(record: ModelRecord) -> bool:
    """Resume from the run's checkpoint, and say whether that leaves nothing to do."""
    compiled, origin, checkpoint = record.compiled, record.origin, record.run.checkpoint
    if checkpoint is None:
        return False
    objective = compiled.sign, compiled.exact_objective(), compiled.constant
    identity = "model", compiled.program, objective, origin and origin.problem
    checkpoint.open_for(*identity)
    return resume(record, *identity)


def search_on_solver(record: ModelRecord, solver: str, guidance: Callbacks | None = None) -> None:
    run, record.solver = record.run, solver
    with suppress(HaltedError), run.phase("search"):
        search = search_model(record, run, solver, guidance=guidance)
        record.stop, record.searched = search.stop, search.stop == Stop.COMPLETED
        if record.searched and record.dual_bound == -math.inf:
            settle_unbounded(record, solver)
        cross_examine(record)
        ask_the_other_solver(record)
        close_margin(record)


def load(record: ModelRecord) -> None:
    if record.incumbent is not None:
        for variable, value in record.values(record.incumbent):
            if variable.is_integer() and abs(value) >= 2**53 and not variable.fixed:
                raise InputError(f"{variable.name} reaches 2^53, beyond which floats cannot count")
        for variable, value in record.values(record.incumbent):
            if not variable.fixed:
                variable.set_value(value, skip_validation=True)


def _start_values(record: ModelRecord, start: Any) -> tuple[Indices, Floats]:
    """A start has the form of a result's `solution`."""
    if record.origin is not None and record.decisions is not None:
        return record.decisions, record.origin.problem.encode(start).astype(np.float64)
    if not isinstance(start, Mapping):
        raise InputError("the start of a model is a dict from the names of variables to values")
    column_of = {variable.name: k for k, variable in enumerate(record.compiled.variables)}
    for name, value in start.items():
        if name not in column_of:
            raise InputError(f"the start names {name!r}, which is not a variable")
        exact_number(value, f"the start's value for {name!r}")
    columns = np.array([column_of[name] for name in start], np.int64)
    return columns, np.array(list(map(float, start.values())))
