"""The driver of a QUBO: it looks for penalties, and leaves a QUBO without any to its own family."""

from typing import Any

from qubo_mip.applications.ising import IsingData
from qubo_mip.applications.maxcut import MaxCutData
from qubo_mip.core.run import Run
from qubo_mip.qubo import driver, enumeration
from qubo_mip.qubo.plan import TINY
from qubo_mip.qubo.problem import BinaryData, QuboData
from qubo_mip.recognition.penalties import notes
from qubo_mip.recognition.penalties.finding import find_penalties
from qubo_mip.search.record import SolutionRecord

build = driver.build

_LARGEST_EXPLAINED = 2000
_LARGEST_ENUMERATED = enumeration.LARGEST_COMPONENT


def solve(problem: BinaryData, run: Run, start: Any) -> SolutionRecord:
    is_bare = isinstance(problem, QuboData | IsingData | MaxCutData) and problem.helpers is None
    if not (run.options.presolve and run.options.is_left_open and is_bare):
        return driver.solve(problem, run, start)
    f = problem.polynomial
    if f.size <= TINY or f.in_components_up_to(TINY).all():
        record = driver.solve(problem, run, start)
        if record.closed and f.size <= _LARGEST_EXPLAINED:
            _explain(problem, record)
        return record
    with run.phase("presolve"):
        penalties = find_penalties(f, run)
    if penalties is None:
        return driver.solve(problem, run, start)
    if f.size <= _LARGEST_ENUMERATED:  # a weighted row can be far harder than that
        record = driver.solve(problem, run.choosing("enumerate", {}), start)
        if record.closed:
            _explain(problem, record)
        return record

    from qubo_mip.recognition.penalties.search import solve_by_cases

    return solve_by_cases(problem, penalties, run, start)


def _explain(problem: BinaryData, record: SolutionRecord) -> None:
    """Enumeration needs no rows, but its user may still want to know of them."""
    run, x = record.run, problem.encode(record.incumbent)
    if (penalties := find_penalties(problem.polynomial, run, x)) is not None:
        run.notes += notes.rows_found(penalties, problem.labels, isinstance(problem, IsingData))
        run.notes += notes.rows_violated(penalties, problem.labels, x, run)
