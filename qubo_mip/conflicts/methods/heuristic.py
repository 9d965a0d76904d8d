"""The heuristics of Zhang 2.4, for any structure. They prove nothing unless a bound is met."""

import heapq
import math
from collections.abc import Callable

import numpy as np

from qubo_mip.conflicts.bounds.lagrangian import Lagrangian
from qubo_mip.conflicts.heuristics.starts import cheapest_point, conflict_degrees
from qubo_mip.conflicts.heuristics.walk import DESCENT, TABU, Style, Walker
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE, Floats
from qubo_mip.core.run import halt_if_stopped

_UNTIL_LOCAL_OPTIMUM = 2**40
_TABU_STEPS = 1000
_RANDOM_MOVES, _GOOD_RANDOM = 10, Style(0, 15)
_LAGRANGIAN_ROUNDS = 30


def construct(record: ConflictRecord) -> None:
    """Drop the element with the most conflicts until none is left, and optimise over the rest.

    If the rest holds no solution, dropped elements come back, as few as will do.
    """
    core = record.core()
    start, neighbour = core.graph
    degree, dropped = np.diff(start), np.zeros(len(core.cost), np.bool_)
    heap = sorted(zip((-degree).tolist(), (-core.cost).tolist(), range(len(degree)), strict=True))
    while heap:
        halt_if_stopped()
        recorded, cost, e = heapq.heappop(heap)
        if -recorded > degree[e]:
            heapq.heappush(heap, (-int(degree[e]), cost, e))
        elif degree[e] > 0:
            dropped[e] = True
            degree[neighbour[start[e] : start[e + 1]]] -= 1
    x = cheapest_point(record, core, core.cost + dropped * (2 * np.abs(core.cost).sum() + 1))
    if x is not None:
        record.offer(core.lift(x))


def search_locally(record: ConflictRecord) -> None:
    """Descend from the subproblem's solution at the best multipliers."""
    lagrangian = Lagrangian.of_pairs(record)
    lagrangian.ascend_root(3)
    descend_from(record, Walker(record), lagrangian.priced_costs())


def follow_multipliers(record: ConflictRecord) -> None:
    lagrangian, walker = Lagrangian.of_pairs(record), Walker(record)
    for _ in lagrangian.rounds(_LAGRANGIAN_ROUNDS):
        descend_from(record, walker, lagrangian.priced_costs())
        descend_from(record, walker, -lagrangian.root.average)


def search_by_tabu(record: ConflictRecord) -> None:
    repeat_walks(record, lambda walker: walker.walk(TABU, _TABU_STEPS), patience=30)


def search_by_thresholding(record: ConflictRecord) -> None:
    def phases(walker: Walker) -> None:
        walker.walk(DESCENT, _UNTIL_LOCAL_OPTIMUM)
        walker.walk(_GOOD_RANDOM, _RANDOM_MOVES)

    repeat_walks(record, phases, patience=1000)


def descend_from(record: ConflictRecord, walker: Walker, cost: Floats) -> None:
    x = cheapest_point(record, walker.core, cost)
    if x is not None:
        walker.x = x
        walker.walk(DESCENT, _UNTIL_LOCAL_OPTIMUM)


def repeat_walks(
    record: ConflictRecord, advance: Callable[[Walker], object], patience: int
) -> None:
    """Go on until the time limit, or without one until `patience` turns have brought nothing."""
    walker = Walker(record)
    known = None if record.incumbent is None else record.incumbent[record.partial == FREE]
    x = (
        known
        if known is not None
        else cheapest_point(record, walker.core, conflict_degrees(walker.core))
    )
    if x is None:
        return
    walker.x, failures = x.copy(), 0
    timed = math.isfinite(record.run.remaining)
    while (timed or failures < patience) and not record.done and not record.run.stop:
        before = record.primal_bound, record.violations
        with record.run.phase("heuristic"):
            advance(walker)
        failures = failures + 1 if (record.primal_bound, record.violations) == before else 0
