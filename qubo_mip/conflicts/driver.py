"""Solving a conflict problem: propagate and probe, then hand the record to a method."""

from contextlib import suppress
from functools import partial
from typing import Any

from qubo_mip.conflicts.heuristics.starts import conflict_degrees
from qubo_mip.conflicts.heuristics.walk import DESCENT, Walker
from qubo_mip.conflicts.methods.branch import (
    has_saved_tree,
    solve_by_branching,
    tightened_root,
    walk_from,
)
from qubo_mip.conflicts.probing import probe_until_settled
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.options import Options, check_use
from qubo_mip.core.run import Run
from qubo_mip.core.second_core import compiling_ahead
from qubo_mip.search.resuming import resume
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.linear.structure import Knapsack
from qubo_mip.structures.record import with_margin_closed
from qubo_mip.structures.tree.structure import SpanningTree

_ON_A_MODEL = ("mip", "lagrangian", "matroid")
_TAKE_A_FORMULATION = (*_ON_A_MODEL, "frequency-tabu", "mutation-tabu")
_TAKE_A_SOLVER = (*_TAKE_A_FORMULATION, "independent-set-test", "vertex-cover-test")
_PROBING_WORK, _PAIR_PROBING_WORK = 30_000_000, 150_000_000
_MANY_RIVALS, _FEW_ROWS = 20, 5
_FEW_RIVALS, _TURNS_BEFORE_A_SOLVER = 12, 15
_DESCENT_STEPS = 100
_DENSE = 0.1
"""Where fewer pairs conflict, probing pairs finds next to nothing."""


def build(problem: ConflictData, formulation: str | None, for_file: bool) -> Any:
    from qubo_mip.conflicts.formulations import formulate
    from qubo_mip.mip.names import unique_tokens
    from qubo_mip.mip.origin import attach_origin

    name = formulation or next(n for n in problem.family.formulations if n.endswith("clique"))
    labels = unique_tokens(problem.labels) if for_file else problem.labels
    cost = to_floats(problem.whole, problem.unit)
    formulated = formulate(problem, name, labels, cost, problem.graph, separated=False)
    attach_origin(formulated.model, problem, name, formulated)
    return formulated.model


def solve(problem: ConflictData, run: Run, start: Any) -> ConflictRecord:
    record = ConflictRecord(problem, run)
    method = record.method = _method(problem, run.options)
    if problem.dropped:
        run.notes.append(f"{problem.dropped} conflicts are implied by the structure, and dropped")
    record.start_from(start)
    if resume(record, problem):
        return record
    with suppress(HaltedError), compiling_ahead(_rehearsal(problem)):
        with run.phase("presolve"):
            _prepare(record, method)
        if not record.done and not run.stop:
            with run.watched():
                _search(record, method)
    if record.searched and record.solver is not None:
        _cross_examine(record)
    fresh = partial(ConflictRecord, problem, known=record.incumbent)
    return with_margin_closed(record, fresh, _settle_and_branch)


def _search(record: ConflictRecord, method: str) -> None:
    problem, run = record.problem, record.run
    is_sparse = len(problem.graph.neighbour) <= _FEW_RIVALS * problem.structure.size
    is_provisional = method == "branch" and run.options.method is None
    if is_provisional and is_sparse and isinstance(problem.structure, Knapsack):
        # With few conflicts the gap is the knapsack's own, which a solver's cuts close.
        solve_by_branching(record, _TURNS_BEFORE_A_SOLVER)
        if record.done or record.searched or run.stop:
            return
        run.notes.append("the conflicts are few and our tree was slow, so a solver took over")
        method = record.method = "mip"
    problem.family.methods[method].load()(record)


def _rehearsal(problem: ConflictData) -> str:
    kinds = {SpanningTree: "MSTC", Assignment: "APC"}
    return f"ascent for {kinds.get(type(problem.structure), 'KPC')}"


def _method(problem: ConflictData, options: Options) -> str:
    check_use(options, _TAKE_A_FORMULATION, _TAKE_A_SOLVER)
    if not options.is_left_open:
        return options.method or "mip"
    # Where rows are the whole structure, a solver's cuts make more of them than prices do.
    structure, rivals = problem.structure, len(problem.graph.neighbour)
    rows = structure.side_rows() if structure.cardinality is None else None
    conflicts_lead = rivals >= _MANY_RIVALS * structure.size and len(rows or ()) <= _FEW_ROWS
    return "branch" if rows is None or conflicts_lead else "mip"


def _prepare(record: ConflictRecord, method: str) -> None:
    run = record.run
    if method == "mip" and not run.options.presolve:
        # The solver gets the whole model, and from us only a solution to start from.
        aside = ConflictRecord(record.problem, run, reports=False)
        if aside.settle("propagation"):
            walker = Walker(aside)
            walk_from(aside, walker, conflict_degrees(walker.core))
        if aside.nearest is not None:
            record.offer(aside.nearest)
        return
    is_resumed = method == "branch" and has_saved_tree(record)  # it keeps what probing found
    if not record.settle("propagation") or not run.options.presolve or is_resumed:
        return
    probe_until_settled(record, pairs=False, work=_PROBING_WORK)
    if method in _ON_A_MODEL and not record.done:
        graph = record.core().graph
        if len(graph.neighbour) >= _DENSE * len(graph.start) ** 2:
            probe_until_settled(record, pairs=True, work=_PAIR_PROBING_WORK)
        if not record.done:
            tightened_root(record).fix_in_record()
    left = 0 if record.done else int((record.partial == FREE).sum())
    run.notes.append(f"presolve left {left} of {len(record.partial)} {record.structure.element}s")


def _cross_examine(record: ConflictRecord) -> None:
    """Descend from the solver's solution, free of all that its search has fixed."""
    aside = ConflictRecord(record.problem, record.run, reports=False)
    if record.incumbent is not None and aside.settle("propagation"):
        walker = Walker(aside)
        walker.x = record.incumbent[aside.partial == FREE]
        walker.walk(DESCENT, _DESCENT_STEPS)
    if aside.incumbent is not None:
        record.offer(aside.incumbent)


def _settle_and_branch(record: ConflictRecord) -> None:
    if record.settle("propagation"):
        solve_by_branching(record)
