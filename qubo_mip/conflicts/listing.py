"""Every solution of a conflict problem below a ceiling."""

from qubo_mip.conflicts.backtracking import Backtracking
from qubo_mip.conflicts.methods.branch import lagrangian_tree
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.run import Run
from qubo_mip.search.ceiling import Collector
from qubo_mip.search.resuming import resume

_BACKTRACKING_WORK = 3_000_000
_NODES_PER_TURN = 150
_TURNS_WITHOUT_COSTS = 10
"""Of backtracking, for each turn of the tree: with no costs, a bound can only refute."""


def list_solutions(problem: ConflictData, collector: Collector, run: Run) -> bool:
    """False if the run stops first."""
    record = ConflictRecord(problem, run.without_heuristics(), reports=False)
    record.list_for(collector)
    if resume(record, problem) or not record.settle("propagation"):
        return record.closed
    backtracking = Backtracking(record.core())
    work = _BACKTRACKING_WORK * (1 if record.costs.any() else _TURNS_WITHOUT_COSTS)
    backtracking.offer_solutions(record, work)
    if (rooted := lagrangian_tree(record)) is not None:
        tree, _ = rooted
        while not (record.done or run.stop):
            tree.advance(_NODES_PER_TURN * run.threads)
            with tree.going_on():
                backtracking.offer_solutions(record, work)
    return record.closed
