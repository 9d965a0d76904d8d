"""Having another family's driver solve a relaxation or a restatement of a program."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.result import Progress
from qubo_mip.search.record import Record


def delegate(
    record: ProgramRecord, problem: ProblemData, driver: Any, variables: Indices, source: str
) -> Bits | None:
    """The problem minimises the record's cost, and its decision k is the record's `variables[k]`.

    Returns its best point, which is offered too.
    """
    run = record.run

    def follow(progress: Progress) -> None:
        if progress.bound is not None:
            record.claim(min(math.ceil(progress.bound), record.primal_bound), source)

    inner = run.quiet(progress=follow).on(run.threads)
    inner.phases, inner.notes = run.phases, run.notes
    known = None if record.incumbent is None else record.incumbent[variables]
    start = None if known is None or problem.fault(known) else problem.decode(known)
    own: Record[Any] = driver.solve(problem, inner, start)
    record.take_effort_of(own)
    x = None
    if own.incumbent is not None:
        x = np.empty(len(variables), np.int8)
        x[variables] = problem.encode(own.solution(own.incumbent))
        record.offer(x)
    lower = own.lower
    record.claim(math.ceil(lower) if isinstance(lower, Fraction) else lower, source)
    return x
