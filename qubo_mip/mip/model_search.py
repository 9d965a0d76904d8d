"""A solver's search on a model, with its findings passed on to the model's record."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.exact import float_below
from qubo_mip.core.options import Options
from qubo_mip.core.result import Stop, relative_gap
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Advice, Callbacks
from qubo_mip.mip.conditioning import Conditioned, condition
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch

_POLISH_SECONDS = 0.5


def search_model(
    record: ModelRecord,
    run: Run,
    solver: str,
    relaxation: Conditioned | None = None,
    bounds: bool = True,
    guidance: Callbacks | None = None,
) -> SolverSearch:
    """Given a relaxation that keeps the better solutions, this is a second and stricter try.

    The node bound of any `guidance` sees the columns of the searched form, and offers its
    solutions to the record.
    """
    form, is_first = relaxation or record.searched_form, relaxation is None
    shift = float_below(form.constant - record.searched_form.constant)
    received = unpolished = None

    def receive(search: SolverSearch) -> None:
        nonlocal received, unpolished
        if search.point is not None and search.point is not received:
            received, point = search.point, record.complete(form.original(search.point))
            if record.needs_no_polish:
                record.offer(point)
            elif record.admits(point):
                unpolished = point
                record.expect(point)
        if bounds:
            bound = search.bound + shift
            is_rounded = shift and bound < math.inf
            safe = math.nextafter(bound, -math.inf) if is_rounded else bound
            record.raise_bound(safe, f"the search of {solver}")
        if search.nodes <= 1 and is_first:
            record.run.root_bound = record.bound

    def advise(lower: Floats, upper: Floats, warm_start: Any) -> Advice:
        assert guidance is not None and guidance.node_bound is not None
        before = record.incumbent
        advice = guidance.node_bound(lower, upper, warm_start)
        if record.incumbent is not None and record.incumbent is not before:
            search.offer(form.conditioned(record.incumbent))
        return advice

    callbacks, step = form.callbacks(record.callbacks), float(record.step) * is_first
    if guidance is not None:
        cuts = () if guidance.defer_lp else callbacks.cuts
        callbacks = replace(guidance, cuts=cuts, lazy=callbacks.lazy, node_bound=advise)
    search = SolverSearch(
        form.program, run, callbacks, step, receive,
        error=record.error, is_strict=not is_first,
    )  # fmt: skip
    if record.incumbent is not None:
        search.offer(form.conditioned(record.incumbent))
    run_search(search, solver)
    record.nodes += search.nodes
    record.expect(None)
    for point in (search.point, search.near_miss):
        if point is not None:
            _offer_polished(record, form.original(point))
    # The solver's own point may be a hair better than the polished one, and its bound says so.
    if search.stop == Stop.GAP_LIMIT:
        is_needed = (relative_gap(record.objective, record.bound) or math.inf) > run.options.gap
    else:
        is_needed = record.incumbent is None or not (is_first or record.closed)
    if unpolished is not None and is_needed:
        record.offer(unpolished)
    return search


def offer_completed(record: ModelRecord, columns: Indices, values: Floats, run: Run) -> bool:
    """Offer the best point that has these values. False if the solver finds none."""
    program, is_found = record.program.with_values(columns, values), False
    for always in (False, True):
        form = condition(program, always)
        callbacks = form.callbacks(replace(record.callbacks, cuts=()))
        with suppress(HaltedError), run.watched():
            search = SolverSearch(form.program, run.quiet(), callbacks, is_strict=True)
            run_search(search, "scip" if form.program.quadratic.nnz else "highs")
            if search.point is not None:
                point, is_found = record.complete(form.original(search.point)), True
                record.offer(point)
                if not record.admits(point):
                    continue
        break
    return is_found


def _offer_polished(record: ModelRecord, point: Floats) -> None:
    """Recompute the continuous columns, which carry the solver's tolerances."""
    whole, run = np.flatnonzero(record.program.integer), record.run
    point = record.complete(point)
    if record.needs_no_polish or (not len(whole) and record.admits(point)):
        record.offer(point)
        return
    limit = max(0 if run.stop else run.remaining, _POLISH_SECONDS)
    is_found = offer_completed(record, whole, point[whole], Run(Options(time_limit=limit)))
    if not is_found and record.incumbent is None:
        record.is_lenient = True
        record.offer(point)
        record.is_lenient = False
