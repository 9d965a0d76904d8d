"""Drawing the consequences of choices, and probing for more."""

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.adjacency import Graph
from qubo_mip.graphs.cliques import position_of
from qubo_mip.structures.base import Shape
from qubo_mip.structures.operations import CHANGED, PENDING, SETTLED, narrow

WORK_BETWEEN_CLOCK_READINGS = 3_000_000
"""In elements visited by `propagate`."""


@kernel
def no_conflicts(size: int) -> Graph:
    return Graph(np.zeros(size + 1, np.int64), np.empty(0, np.int64))


@kernel
def propagate(shape: Shape, graph: Graph, partial: Bits) -> bool:
    """Settle `partial` in place. False if it has no conflict-free completion."""
    outcome = CHANGED
    while outcome == CHANGED:
        for e in range(len(partial)):
            if partial[e] == PENDING:
                partial[e] = 1
                for entry in range(graph.start[e], graph.start[e + 1]):
                    if partial[graph.neighbour[entry]] > 0:
                        return False
                    partial[graph.neighbour[entry]] = 0
        outcome = narrow(shape, partial)
    return outcome == SETTLED


@kernel
def assume(shape: Shape, graph: Graph, partial: Bits, e: int, value: int, trial: Bits) -> bool:
    """Write into `trial` what follows from giving e the value 0 or PENDING."""
    for k in range(len(partial)):
        trial[k] = partial[k]
    trial[e] = value
    return propagate(shape, graph, trial)


@kernel
def probe(shape: Shape, graph: Graph, partial: Bits, pairs: bool, e: int) -> tuple[int, Indices]:
    """Try both values of the elements from e on, and with `pairs` choose a second one too.

    Fix in `partial` what holds either way. Return the next element (-1 if there is no solution)
    and new conflicts, flattened.
    """
    size, work, learnt = len(partial), 0, [0][:0]
    chosen, left_out, both = partial.copy(), partial.copy(), partial.copy()
    while e < size and work < WORK_BETWEEN_CLOCK_READINGS:
        if partial[e] == FREE:
            can_choose = assume(shape, graph, partial, e, PENDING, chosen)
            for f in range(size if pairs else 0):
                if can_choose and chosen[f] == FREE:
                    work += size
                    if not assume(shape, graph, chosen, f, PENDING, both):
                        chosen[f] = 0
                        can_choose = propagate(shape, graph, chosen)
            can_leave = assume(shape, graph, partial, e, 0, left_out)
            work += 3 * size
            if not can_choose and not can_leave:
                return -1, np.array(learnt)
            for f in range(size):
                if partial[f] != FREE:
                    continue
                if not can_leave or (can_choose and chosen[f] == left_out[f]):
                    partial[f] = chosen[f]
                elif not can_choose:
                    partial[f] = left_out[f]
                elif chosen[f] == 0 and left_out[f] != 1 and position_of(graph, e, f) < 0:
                    learnt.append(e)
                    learnt.append(f)
            if not propagate(shape, graph, partial):
                return -1, np.array(learnt)
        e += 1
    return e, np.array(learnt)
