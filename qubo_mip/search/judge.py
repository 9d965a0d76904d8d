"""The one place where a record becomes a status."""

from typing import Any

from qubo_mip.core.exact import to_number
from qubo_mip.core.result import Result, Status, Stop, relative_gap
from qubo_mip.search.record import Record

IMPRECISE_NOTE = (
    "the search finished, but the data span more digits than floating point resolves: "
    "the gap is the margin for rounding"
)


def judge(record: Record[Any]) -> Status:
    if record.incumbent is None:
        return Status.INFEASIBLE if record.closed else Status.UNKNOWN
    return Status.OPTIMAL if record.closed else Status.FEASIBLE


def conclude(record: Record[Any]) -> Result:
    """The result of the record's run. What the user asked for is shown before what was chosen."""
    run, options, status = record.run, record.run.options, judge(record)
    objective = record.objective
    bound = objective if record.closed else record.bound
    lacks_solutions = record.pool is not None and not record.pool_complete
    stop = Stop.COMPLETED if record.closed and not lacks_solutions else run.stop or record.stop
    is_imprecise = record.searched and not record.closed and stop == Stop.COMPLETED
    compiling = run.compiling_seconds
    return Result(
        status=status,
        stop=Stop.INTERRUPTED if run.stop == Stop.INTERRUPTED else stop,
        objective=objective,
        bound=bound,
        gap=relative_gap(objective, bound),
        solution=None if record.incumbent is None else record.solution(record.incumbent),
        seconds=run.seconds + compiling,
        phases=({"compiling": compiling} if compiling else {}) | run.phases,
        nodes=record.nodes,
        formulation=options.formulation or record.formulation,
        method=options.method or record.method,
        solver=options.solver or record.solver,
        seed=int(options.seed),
        versions=dict(run.versions),
        notes=(*dict.fromkeys(run.notes), *[IMPRECISE_NOTE] * is_imprecise),
        proof=record.proof if status == Status.INFEASIBLE else None,
        violations=record.violations if status == Status.UNKNOWN else None,
        pool=tuple((to_number(record.sign * value), own) for value, own in record.pool or ()),
        pool_complete=record.pool_complete,
    )
