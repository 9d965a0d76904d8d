"""Every solution of a quadratic sum problem below a ceiling."""

from qubo_mip.core.run import Run
from qubo_mip.quadratic.branching import by_lagrangian, can_branch
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.search.ceiling import Collector
from qubo_mip.search.resuming import resume


def list_solutions(problem: QuadraticData, collector: Collector, run: Run) -> bool:
    """False if the run stops first, or the problem is too large for the tree."""
    if not can_branch(problem.structure):
        return False
    record = QuadraticRecord(problem, run.without_heuristics())
    record.list_for(collector)
    if not resume(record, problem):
        by_lagrangian(record)
    return record.closed
