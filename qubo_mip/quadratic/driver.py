"""Solving a quadratic sum problem."""

from contextlib import suppress
from functools import partial
from typing import Any

from qubo_mip.core.errors import HaltedError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.options import check_use
from qubo_mip.core.run import Run
from qubo_mip.quadratic.branching import by_lagrangian
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.search.resuming import resume
from qubo_mip.structures.record import with_margin_closed

_ON_A_MODEL = ("mip", "lagrangian")


def build(problem: QuadraticData, formulation: str | None, for_file: bool) -> Any:
    from qubo_mip.mip.names import unique_tokens
    from qubo_mip.mip.origin import attach_origin
    from qubo_mip.quadratic.formulations import INSTEAD, formulate

    name = formulation or "standard"
    Q = to_floats(problem.pair_costs.matrix(f"the formulation {name}", INSTEAD), problem.unit)
    labels = unique_tokens(problem.labels) if for_file else list(problem.labels)
    formulated = formulate(problem, name, labels, Q, separated=False)
    formulated.model.objective.expr += problem.sign * float(problem.offset)
    attach_origin(formulated.model, problem, name, formulated)
    return formulated.model


def solve(problem: QuadraticData, run: Run, start: Any) -> QuadraticRecord:
    options, record = run.options, QuadraticRecord(problem, run)
    check_use(options, with_formulation=_ON_A_MODEL, with_solver=_ON_A_MODEL)
    # Where rows are the whole structure, our oracle sees only one of them.
    general = problem.structure.side_rows() is not None and problem.structure.cardinality is None
    record.method = options.method or (
        "mip" if options.formulation or options.solver or general else "branch"
    )
    record.start_from(start)
    if resume(record, problem):
        return record
    with suppress(HaltedError), run.watched():
        problem.family.methods[record.method].load()(record)
    fresh = partial(QuadraticRecord, problem, known=record.incumbent)
    return with_margin_closed(record, fresh, by_lagrangian)
