"""The iterated roof dual (Tavares 8.4): a flow at the origin, then at each heaviest vertex."""

import heapq
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.core.kernels import kernel
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.graphs.local_flow import (
    CHANGED,
    STEPS,
    UNLIMITED,
    LocalNetwork,
    push_to_partners,
    reachable,
)
from qubo_mip.qubo.bounds.biform import Biform

_STEPS_BETWEEN_CLOCK_READINGS = 30_000_000


def iterated_energy(f: Polynomial, run: Run) -> Fraction:
    biform, flow = Biform(f), 0
    waiting = np.ones(f.size + 1, np.bool_)
    while waiting.any() and not run.stop:
        flow += _pack_at_roots(biform.network, biform.mirror, waiting)
    return biform.energy(Fraction(flow, 2))


@kernel
def _pack_at_roots(network: LocalNetwork, mirror: Indices, waiting: Mask) -> int:
    """Take some waiting vertices as roots, the last one first; return the sum of their flows."""
    origin, total, source = len(waiting) - 1, 0, np.empty(1, np.int64)
    heap = [(-UNLIMITED - (v == origin), v) for v in range(len(waiting)) if waiting[v]]
    heapq.heapify(heap)
    last_step = network.tally[STEPS] + _STEPS_BETWEEN_CLOCK_READINGS + 10 * len(mirror)
    while heap and network.tally[STEPS] < last_step:
        root = heapq.heappop(heap)[1]
        if not waiting[root]:
            continue
        arcs = range(network.start[2 * root], network.start[2 * root + 1])
        weight = network.capacity[arcs.start : arcs.stop].sum()
        # Weights only fall, so the heap holds upper limits.
        if root != origin and heap and -weight > heap[0][0]:
            heapq.heappush(heap, (-weight, root))
            continue
        source[0] = 2 * root
        steps = last_step - network.tally[STEPS]
        flow, maximal = push_to_partners(network, source, UNLIMITED, steps, True)
        total += flow
        for arc in network.changed[: network.tally[CHANGED]]:
            twice = (
                2 * network.capacity[arc] - network.residual[arc] - network.residual[mirror[arc]]
            )
            _set_weight(network, mirror, arc, network.capacity[arc] - (abs(twice) + 1) // 2)
            network.is_changed[arc] = False
        network.tally[CHANGED] = 0
        if maximal and flow == 0 and weight > 0:  # its whole component has no negative cycle
            for node in reachable(network, 2 * root, 0):
                waiting[node // 2] = False
        if maximal:
            waiting[root] = False
            for arc in arcs:
                _set_weight(network, mirror, arc, 0)
    return total


@kernel
def _set_weight(network: LocalNetwork, mirror: Indices, arc: int, weight: int) -> None:
    for copy in (np.int64(arc), mirror[arc]):
        network.capacity[copy] = network.residual[copy] = weight
        back = network.reverse[copy]
        network.capacity[back] = network.residual[back] = weight
