"""Annealing among stable sets. A move takes a vertex in, and puts its neighbours out."""

import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.exact import normalised_unit, to_floats
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import adjacency
from qubo_mip.qubo.stable.graph import WeightedGraph

_HOT, _COLD = 0.25, 0.08
"""Temperatures, in mean weights."""
_MOVES_PER_STAGE = 400_000
_LEAST_STAGES = 20


def annealed_set(graph: WeightedGraph, sweeps: int, random: np.random.Generator, run: Run) -> Bits:
    """The heaviest set at the end of any sweep. It takes one sweep even if the run has stopped."""
    weight = to_floats(graph.weight, normalised_unit(graph.weight))
    start, neighbour, _ = adjacency(graph.size, graph.first, graph.second)
    x = np.zeros(graph.size, np.int8)
    best = np.zeros(graph.size, np.int8)
    gain = weight.copy()
    stages = max(_LEAST_STAGES, sweeps * graph.size // _MOVES_PER_STAGE)
    for temperature in np.abs(weight).mean() * np.append(np.geomspace(_HOT, _COLD, stages), 0):
        count = 1 if run.stop else max(1, sweeps // stages)
        allowed_loss = temperature * (not run.stop) * random.standard_exponential((count, len(x)))
        _sweep(start, neighbour, weight, allowed_loss, gain, x, best)
        if run.stop:
            break
    return best


@kernel
def _sweep(
    start: Indices,
    neighbour: Indices,
    weight: Floats,
    allowed_loss: Floats,
    gain: Floats,
    x: Bits,
    best: Bits,
) -> None:
    """`gain` is a vertex's weight less that of its chosen neighbours."""
    lead = 0.0
    for v in range(len(x)):
        lead += weight[v] * (x[v] - best[v])
    for sweep in range(len(allowed_loss)):
        for v in range(len(x)):
            # Without the second test, each sweep would take all the even trades in one order.
            if (
                x[v]
                or gain[v] <= -allowed_loss[sweep, v]
                or (gain[v] == 0 and (allowed_loss[sweep, v] * 1e6) % 1 < 0.5)
            ):
                continue
            x[v], lead = 1, lead + gain[v]
            for u in neighbour[start[v] : start[v + 1]]:
                gain[u] -= weight[v]
                if x[u]:
                    x[u] = 0
                    for entry in range(start[u], start[u + 1]):
                        gain[neighbour[entry]] += weight[u]
        if lead > 0:
            lead = 0.0
            for v in range(len(x)):
                best[v] = x[v]
