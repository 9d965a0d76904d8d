"""A solver's search on a model, with its findings passed on to the model's record."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.exact import float_above
from qubo_mip.core.options import Options
from qubo_mip.core.result import Stop, relative_gap
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.conditioning import Conditioned, condition
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch

_POLISH_SECONDS = 0.5


def search_model(
    record: ModelRecord, run: Run, solver: str, relaxation: Conditioned | None = None
) -> SolverSearch:
    """Given a relaxation that keeps the better solutions, this is a second and stricter try."""
    form, source, is_first = (
        relaxation or record.searched_form,
        f"the search of {solver}",
        not relaxation,
    )
    shift = -float_above(record.searched_form.constant - form.constant)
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
        bound = search.bound + shift
        record.raise_bound(
            math.nextafter(bound, -math.inf) if shift and bound < math.inf else bound, source
        )
        if search.nodes <= 1 and is_first:
            record.run.root_bound = record.bound

    callbacks, step = form.callbacks(record.callbacks), float(record.step) * is_first
    search = SolverSearch(
        form.program, run, callbacks, step, receive,
        error=record.error, is_strict=not is_first,
    )  # fmt: skip
    if record.incumbent is not None:
        search.offer(form.conditioned(record.incumbent))
    run_search(search, solver)
    if search.unbounded_relaxation and is_first:
        search.stop = _settle_unbounded(record, search, callbacks, solver)
    record.nodes += search.nodes
    record.expect(None)
    for point in (search.point, search.near_miss):
        if point is not None:
            _offer_polished(record, form.original(point))
    # Within its tolerance the solver's own point may be a little better, and its bound says so.
    if search.stop == Stop.GAP_LIMIT:
        is_needed = (relative_gap(record.objective, record.bound) or math.inf) > run.options.gap
    else:
        is_needed = record.incumbent is None or not (is_first or record.closed)
    if unpolished is not None and is_needed:
        record.offer(unpolished)
    return search


def completed(record: ModelRecord, columns: Indices, values: Floats, run: Run) -> Floats | None:
    """The best point found that has these values."""
    form = condition(record.program.with_values(columns, values))
    callbacks = form.callbacks(replace(record.callbacks, cuts=()))
    with suppress(HaltedError), run.watched():
        search = SolverSearch(form.program, run.quiet(), callbacks, is_strict=True)
        run_search(search, "scip" if form.program.quadratic.nnz else "highs")
        return None if search.point is None else form.original(search.point)
    return None


def _offer_polished(record: ModelRecord, point: Floats) -> None:
    """Recompute the continuous columns, which carry the solver's tolerances."""
    whole, run = np.flatnonzero(record.program.integer), record.run
    if record.needs_no_polish or not len(whole):
        record.offer(point)
        return
    limit = max(0 if run.stop else run.remaining, _POLISH_SECONDS)
    polished = completed(record, whole, point[whole], Run(Options(time_limit=limit)))
    if polished is not None:
        record.offer(polished)


def _settle_unbounded(
    record: ModelRecord, search: SolverSearch, callbacks: Callbacks, solver: str
) -> Stop:
    """A solver cannot tell an unbounded model from an infeasible one with an unbounded LP."""
    form, width = record.searched_form, record.program.width
    aimless = replace(form.program, cost=np.zeros(width), quadratic=coo_array((width, width)))
    probe = SolverSearch(aimless, search.run, callbacks)
    run_search(probe, solver)
    if probe.point is not None:
        record.offer(form.original(probe.point))
        is_bounded = record.dual_bound > -math.inf or search.has_finite_objective
        if search.is_believed and not search.is_relaxed and not is_bounded:
            raise InputError("the model is unbounded: its objective can improve without limit")
    elif probe.bound == math.inf:
        record.raise_bound(math.inf, f"the search of {solver}")
    return probe.stop
