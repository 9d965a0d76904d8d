"""Going on from a checkpoint. A driver names its record, and then asks for the trees it had."""

from collections.abc import Callable
from functools import partial
from typing import Any

from qubo_mip.core.checkpoints.digest import digest
from qubo_mip.core.problem import ProblemData
from qubo_mip.search.record import Record, SolutionRecord
from qubo_mip.search.saved import SavedRecord, SavedTree

Conversion = Callable[[Any], Any]


def _as_it_is(value: Any) -> Any:
    return value


def resume(
    record: Record[Any],
    *identity: object,
    to_array: Conversion = _as_it_is,
    from_array: Conversion = _as_it_is,
    is_identified: bool = True,
) -> bool:
    """Give the record what the run's checkpoint has for it, and keep it there from now on.

    True if nothing is left to do. Unless the identity determines all the points and their costs,
    as `is_identified` says, only points are taken, since those are checked.
    """
    checkpoint = record.run.checkpoint
    if checkpoint is None:
        return False
    key = digest(*identity, record.collector is not None)
    saved: SavedRecord | None = checkpoint.saved(key)
    record.trees = {}
    for point in saved.points if saved else ():
        record.offer(from_array(point))
    if saved is not None and is_identified:
        record.claim(saved.dual_bound, saved.source)
        if record.primal_bound <= saved.primal_bound:  # or the trees have pruned too much
            record.trees = {name: partial(_as_it_is, own) for name, own in saved.trees.items()}
    checkpoint.follow(key, partial(_saved_record, record, to_array))
    if saved is None or not record.closed:
        return False
    record.method, record.formulation, record.solver = saved.method, saved.formulation, saved.solver
    return True


def resume_solutions(
    record: SolutionRecord, problem: ProblemData, is_identified: bool = True
) -> bool:
    conversions = {"to_array": problem.encode, "from_array": problem.decode}
    return resume(record, "solutions", problem, is_identified=is_identified, **conversions)


def saved_tree(record: Record[Any], name: str) -> SavedTree | None:
    source = (record.trees or {}).get(name)
    return None if source is None else source()


def _saved_record(record: Record[Any], to_array: Conversion) -> SavedRecord:
    """The trees come first: whatever they have pruned by then, the points will justify."""
    record.catch_up()
    trees = {name: source() for name, source in (record.trees or {}).copy().items()}
    with record.lock:
        points = [*record.collected.values(), *[record.incumbent] * (record.incumbent is not None)]
        bounds = record.primal_bound, record.dual_bound, record.proof
    plan = record.method, record.formulation, record.solver
    return SavedRecord([to_array(point) for point in points], *bounds, trees, *plan)
