"""Points of the structure to start a walk from. They may violate conflicts."""

import numpy as np

from qubo_mip.conflicts.backtracking import Backtracking
from qubo_mip.conflicts.propagation import no_conflicts
from qubo_mip.conflicts.record import ConflictRecord, Core
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.structures.linear.structure import packing_weights
from qubo_mip.structures.operations import exchanges, relax

_WORK_FOR_A_POINT = 30_000_000
_MOST_MOVES = 100_000


def cheapest_point(record: ConflictRecord, core: Core, cost: Floats) -> Bits | None:
    """The cheapest where the structure's oracle is exact; otherwise any that is found quickly."""
    x = np.empty(len(cost))
    if relax(core.shape, cost, x) == np.inf:
        return None
    if record.structure.cardinality is not None:
        return _within_side_rows(record, core, cost, x.astype(np.int8))
    for rounded in (np.floor(x), np.ceil(x)):
        if record.structure.fault(core.lift(rounded)) is None:
            return rounded.astype(np.int8)
    unopposed = core._replace(graph=no_conflicts(len(cost)), cost=cost)
    found = next(Backtracking(unopposed).solutions(_WORK_FOR_A_POINT, record.run), None)
    return None if found is None else found[core.fixed == FREE]


def _within_side_rows(record: ConflictRecord, core: Core, cost: Floats, x: Bits) -> Bits | None:
    """Make the cheapest of the exchanges, which all bring x nearer to the rows, until it is in."""
    if record.structure.side_rows() is None:
        return x
    moves, cost = np.empty((_MOST_MOVES, 4), np.int64), np.append(cost, 0)
    while record.structure.fault(core.lift(x)) is not None:
        count = exchanges(core.shape, x, 0, moves)
        if not count or record.run.stop:
            return None
        move = moves[np.argmin(cost[moves[:count]] @ [1, 1, -1, -1])]
        x[move[move >= 0]] ^= 1
    return x


def greedy_packing(record: ConflictRecord, core: Core, cost: Floats) -> Bits | None:
    """For a knapsack: the cheapest items first, each if it still fits and has no conflict."""
    if (weights := packing_weights(record.structure)) is None:
        return None
    room = int(record.structure.shape().limit[0] - weights @ (core.fixed == 1))
    weights, graph = weights[core.fixed == FREE], core.graph
    x, is_open = np.zeros(len(cost), np.int8), core.cost < 0
    for item in np.argsort(cost, kind="stable").tolist():
        if is_open[item] and weights[item] <= room:
            x[item], room = 1, room - int(weights[item])
            is_open[graph.neighbour[graph.start[item] : graph.start[item + 1]]] = False
    return x


def conflict_degrees(core: Core) -> Floats:
    """As costs, they give the thesis's start (2.13)."""
    return np.diff(core.graph.start).astype(np.float64)
