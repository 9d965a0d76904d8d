"""The default method: the easy cases and short tries first, then Lagrangian branch and bound."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from qubo_mip.conflicts import easy_cases
from qubo_mip.conflicts.backtracking import Backtracking
from qubo_mip.conflicts.best_first import BestFirst
from qubo_mip.conflicts.bounds.lagrangian import Lagrangian
from qubo_mip.conflicts.heuristics.starts import cheapest_point
from qubo_mip.conflicts.heuristics.walk import TABU, Walker
from qubo_mip.conflicts.ledger import Ledger
from qubo_mip.conflicts.methods.counting import by_clique_partition
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.core.arrays import FREE, Floats
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import edges_of
from qubo_mip.structures.tree.structure import SpanningTree

_BACKTRACKING_WORK = 3_000_000
_TABU_STEPS = 300
_NODES_PER_TURN = 100
_WORTH_A_RESTART = 0.3
"""The share of the elements that the root must have fixed."""


def solve_by_branching(ledger: Ledger) -> None:
    feasibility = feasibility_turns(ledger)
    for _ in _turns(ledger):
        if ledger.x is None and ledger.cost.any():
            next(feasibility, None)


def find_any(ledger: Ledger) -> None:
    if ledger.x is None:
        for _ in feasibility_turns(ledger):
            pass


def any_solution(problem: ConflictData, run: Run) -> Ledger:
    """A ledger with a solution or a proof that there is none, unless the run stops first."""
    ledger = Ledger(problem, run, reports=False)
    if ledger.settle("propagation"):
        find_any(ledger)
    return ledger


def feasibility_turns(ledger: Ledger) -> Iterator[None]:
    """The same search with no costs: it ends at the first solution, and refutes much sooner."""
    problem, pairs = ledger.problem, np.transpose(edges_of(ledger.graph))
    costs = np.zeros(len(ledger.cost), np.int64), problem.unit
    costless = ConflictData(ledger.structure, *costs, pairs, "min", ledger.partial)
    twin = Ledger(costless, ledger.run, reports=False)
    for _ in itertools.chain(_turns(twin) if twin.settle("propagation") else [], [None]):
        ledger.nodes, twin.nodes = ledger.nodes + twin.nodes, 0
        if twin.nearest is not None:
            ledger.offer(twin.nearest)
        if twin.x is None and twin.proof is not None:
            ledger.raise_bound(math.inf, twin.proof)
        yield


def _turns(ledger: Ledger) -> Iterator[None]:
    """Search, yielding now and then."""
    run, backtracking = ledger.run, Backtracking(ledger.core())
    with run.phase("search"):
        if isinstance(ledger.structure, SpanningTree):
            easy_cases.decide_cactus(ledger)
            if not ledger.done:
                easy_cases.solve_near_cliques(ledger)
        if not ledger.done and ledger.x is None:
            by_clique_partition(ledger)
        backtracking.offer_solutions(ledger, _BACKTRACKING_WORK)
    if ledger.done or run.stop:
        return
    with run.phase("root"):
        lagrangian = tightened_root(ledger)
    if ledger.done or run.stop:
        return
    search, walker = BestFirst(lagrangian), Walker(ledger)
    for turn in itertools.count(1):
        with run.phase("search"):
            search.advance(_NODES_PER_TURN * min(1 + turn // 100, 10))
            if ledger.x is None:
                backtracking.offer_solutions(ledger, _BACKTRACKING_WORK // 10)
        if ledger.done or run.stop:
            return
        with run.phase("heuristic"):
            walk_from(ledger, walker, -search.current.average)
        yield


def tightened_root(ledger: Ledger) -> Lagrangian:
    """Alternate ascent and tabu search, and start afresh on the rest while much gets fixed."""
    while True:
        lagrangian, walker = Lagrangian.of_cliques(ledger), Walker(ledger)
        root = lagrangian.root
        lagrangian.ascend_root(1)
        walk_from(ledger, walker, -root.average)
        lagrangian.tighten()
        walk_from(ledger, walker, -root.average)
        lagrangian.ascend_root(1)
        if ledger.run.stop or (root.partial != FREE).mean() < _WORTH_A_RESTART:
            return lagrangian
        lagrangian.fix_in_ledger()
        if ledger.done:
            return lagrangian


def walk_from(ledger: Ledger, walker: Walker, cost: Floats) -> None:
    x = None if ledger.done else cheapest_point(ledger, walker.core, cost)
    if x is not None:
        walker.x = x
        walker.walk(TABU, _TABU_STEPS)
