"""The default method: the easy cases and short tries first, then Lagrangian branch and bound."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from qubo_mip.conflicts import easy_assignments, easy_trees
from qubo_mip.conflicts.backtracking import Backtracking
from qubo_mip.conflicts.bounds.lagrangian import Lagrangian
from qubo_mip.conflicts.branching import TREE, LagrangianBound
from qubo_mip.conflicts.heuristics.starts import cheapest_point, greedy_packing
from qubo_mip.conflicts.heuristics.walk import TABU, Walker
from qubo_mip.conflicts.methods.counting import by_clique_partition
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE, Floats
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import edges_of
from qubo_mip.search.resuming import resume, saved_tree
from qubo_mip.search.tree import Tree
from qubo_mip.structures.tree.structure import SpanningTree

_BACKTRACKING_WORK = 3_000_000
_TABU_STEPS = 300
_NODES_PER_TURN = 75
_WORTH_A_RESTART = 0.3
"""The share of the elements that the root must have fixed."""


def solve_by_branching(record: ConflictRecord, most_turns: int | None = None) -> None:
    feasibility = feasibility_turns(record)
    for _ in itertools.islice(_turns(record), most_turns):
        if record.incumbent is None and record.costs.any():
            next(feasibility, None)


def find_any(record: ConflictRecord) -> None:
    if record.incumbent is None:
        for _ in feasibility_turns(record):
            pass


def any_solution(problem: ConflictData, run: Run) -> ConflictRecord:
    """A record with a solution or a proof that there is none, unless the run stops first."""
    record = ConflictRecord(problem, run, reports=False)
    if record.settle("propagation"):
        find_any(record)
    return record


def feasibility_turns(record: ConflictRecord) -> Iterator[None]:
    """The same search with no costs: it ends at the first solution, and refutes much sooner."""
    problem, pairs = record.problem, np.transpose(edges_of(record.graph))
    costs = np.zeros(len(record.costs), np.int64), problem.unit
    costless = ConflictData(record.structure, *costs, pairs, "min", record.partial)
    twin = ConflictRecord(costless, record.run, reports=False)
    is_open = twin.settle("propagation") and not (
        record.trees is not None and resume(twin, costless)
    )
    for _ in itertools.chain(_turns(twin) if is_open else [], [None]):
        record.nodes, twin.nodes = record.nodes + twin.nodes, 0
        if twin.nearest is not None:
            record.offer(twin.nearest)
        if twin.is_refuted:
            record.raise_bound(math.inf, twin.proof)
        yield


def _turns(record: ConflictRecord) -> Iterator[None]:
    """Search, yielding now and then."""
    run, backtracking = record.run, Backtracking(record.core())
    if not has_saved_tree(record):
        with run.phase("search"):
            _try_the_easy_cases(record)
            backtracking.offer_solutions(record, _BACKTRACKING_WORK)
    if (rooted := lagrangian_tree(record)) is None:
        return
    (tree, node_bound), walker = rooted, Walker(record)
    for turn in itertools.count(1):
        with run.phase("search"):
            tree.advance(_NODES_PER_TURN * min(1 + turn // 100, 10) * run.threads)
        with tree.going_on():
            if record.incumbent is None:
                with run.phase("search"):
                    backtracking.offer_solutions(record, _BACKTRACKING_WORK // 10)
            if record.done or tree.finished or run.stop:
                return
            with run.phase("heuristic"):
                walk_from(record, walker, -node_bound.latest_average)
        yield


def _try_the_easy_cases(record: ConflictRecord) -> None:
    if isinstance(record.structure, SpanningTree):
        easy_trees.decide_cactus(record)
        if not record.done:
            easy_trees.solve_near_cliques(record)
    easy_assignments.solve_if_easy(record)
    if not record.done and record.incumbent is None:
        by_clique_partition(record)


def has_saved_tree(record: ConflictRecord) -> bool:
    return TREE in (record.trees or {})


def lagrangian_tree(record: ConflictRecord) -> tuple[Tree, LagrangianBound] | None:
    """From the checkpoint, or else from a new root. None if the work has ended."""
    if record.done or record.run.stop:
        return None
    if (saved := saved_tree(record, TREE)) is not None:
        node_bound = LagrangianBound.restored(record, saved.state)
        return node_bound.tree(saved), node_bound
    with record.run.phase("root"):
        lagrangian = tightened_root(record)
    if record.done or record.run.stop:
        return None
    node_bound = LagrangianBound(lagrangian)
    return node_bound.tree(), node_bound


def tightened_root(record: ConflictRecord) -> Lagrangian:
    """Alternate ascent and tabu search, and start afresh on the rest while much gets fixed."""
    while True:
        lagrangian, walker = Lagrangian.of_cliques(record), Walker(record)
        root = lagrangian.root
        lagrangian.ascend_root(1)
        walk_from(record, walker, -root.average)
        lagrangian.tighten()
        walk_from(record, walker, -root.average)
        lagrangian.ascend_root(1)
        if record.run.stop or (root.partial != FREE).mean() < _WORTH_A_RESTART:
            return lagrangian
        lagrangian.fix_in_record()
        if record.done:
            return lagrangian


def walk_from(record: ConflictRecord, walker: Walker, cost: Floats) -> None:
    if record.done or not record.run.options.heuristics:
        return
    # Among thousands of items, a walk is too short to get rid of its start's conflicts.
    if (packed := greedy_packing(record, walker.core, cost)) is not None:
        record.offer(walker.core.lift(packed))
    x = cheapest_point(record, walker.core, cost)
    if x is not None:
        walker.x = x
        walker.walk(TABU, _TABU_STEPS)
