"""Having another family's driver solve a relaxation or a restatement of a program."""

from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.result import Progress
from qubo_mip.qubo.problem import QuboData
from qubo_mip.search.record import Record


def delegate(
    record: ProgramRecord,
    problem: ProblemData,
    driver: Any,
    variables: Indices,
    source: str,
    constant: Fraction = Fraction(0),
) -> Bits | None:
    """The problem minimises the objective less the constant; its decision k is `variables[k]`.

    Returns its best point, which is offered too.
    """
    run = record.run

    def follow(progress: Progress) -> None:
        if progress.bound is not None:
            record.claim_value(min(Fraction(progress.bound) + constant, record.upper), source)

    inner = run.delegated(follow)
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
    record.claim_value(own.lower + constant, source)
    return x


def delegate_to_qubo(record: ProgramRecord, f: Polynomial, source: str) -> Bits | None:
    """No solution of the program may have a lower value than f gives it."""
    from qubo_mip.qubo import driver

    problem = QuboData.from_minimised(range(f.size), f, "min")
    return delegate(record, problem, driver, np.arange(f.size), source)
