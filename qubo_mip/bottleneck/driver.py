"""Solving a bottleneck problem."""

from contextlib import suppress
from functools import partial
from typing import Any

from qubo_mip.bottleneck.heuristics import cross_examine
from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.bottleneck.threshold import solve_by_threshold
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.options import check_use
from qubo_mip.core.run import Run
from qubo_mip.search.resuming import resume
from qubo_mip.structures.record import with_margin_closed

_ON_A_MODEL = ("mip", "lagrangian")
_TAKE_A_SOLVER = (*_ON_A_MODEL, "threshold", "top-down", "approximate-mip")


def build(problem: BottleneckData, formulation: str | None, for_file: bool) -> Any:
    from qubo_mip.bottleneck.formulations import Ranked, formulate
    from qubo_mip.mip.names import unique_tokens
    from qubo_mip.mip.origin import attach_origin

    name = formulation or "minmax"
    ranked = Ranked.of(problem, name, Run())
    labels = unique_tokens(problem.labels) if for_file else list(problem.labels)
    formulated = formulate(ranked, name, labels, separated=False)
    attach_origin(formulated.model, problem, name, formulated)
    return formulated.model


def solve(problem: BottleneckData, run: Run, start: Any) -> BottleneckRecord:
    check_use(run.options, with_formulation=_ON_A_MODEL, with_solver=_TAKE_A_SOLVER)
    record = BottleneckRecord(problem, run)
    record.method = run.options.method or ("mip" if run.options.formulation else "threshold")
    record.start_from(start)
    if resume(record, problem):
        return record
    with suppress(HaltedError), run.watched():
        problem.family.methods[record.method].load()(record)
        if record.solver is not None and record.done and record.incumbent is not None:
            cross_examine(record)
    return with_margin_closed(record, partial(BottleneckRecord, problem), solve_by_threshold)
