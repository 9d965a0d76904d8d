"""Every solution of a conflict problem below a ceiling."""

from collections.abc import Iterator

from qubo_mip.conflicts.backtracking import Backtracking
from qubo_mip.conflicts.branching import LagrangianBound
from qubo_mip.conflicts.methods.branch import tightened_root
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.run import Run
from qubo_mip.search.ceiling import Collector

_BACKTRACKING_WORK = 3_000_000
_NODES_PER_TURN = 150
_TURNS_WITHOUT_COSTS = 10
"""Of backtracking, for each turn of the tree: with no costs, a bound can only refute."""


def list_solutions(problem: ConflictData, collector: Collector, run: Run) -> bool:
    """False if the run stops first."""
    record = ConflictRecord(problem, run.without_heuristics(), reports=False)
    record.list_for(collector)
    if record.settle("propagation"):
        backtracking, tree = Backtracking(record.core()), _turns_of_the_tree(record)
        work = _BACKTRACKING_WORK * (1 if record.costs.any() else _TURNS_WITHOUT_COSTS)
        while not (record.done or run.stop):
            backtracking.offer_solutions(record, work)
            if not record.done:
                next(tree, None)
    return record.closed


def _turns_of_the_tree(record: ConflictRecord) -> Iterator[None]:
    lagrangian = tightened_root(record)
    tree = LagrangianBound(lagrangian).tree()
    while not (record.done or tree.finished):
        tree.advance(_NODES_PER_TURN)
        yield
