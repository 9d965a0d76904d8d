"""Many small maximum flows in one network, each at the cost of the region that it explores.

The nodes come in pairs 2i and 2i + 1, and flow goes from some nodes to their partners.
"""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Indices, Mask, Unsigned
from qubo_mip.core.kernels import kernel

UNSEEN, _SINK = -1, -2
CHANGED, STEPS = 0, 1
UNLIMITED = 2**62


class LocalNetwork(NamedTuple):
    start: Unsigned
    head: Unsigned
    reverse: Unsigned
    capacity: Indices
    residual: Indices
    changed: Indices
    """The arcs that flow has used since `clear`, each perhaps for its reverse too."""
    tally: Indices
    """How many arcs are CHANGED, and how many STEPS all flows have taken."""
    is_changed: Mask
    depth: Indices
    """UNSEEN everywhere between calls."""
    queue: Indices
    next_arc: Indices
    path: Indices


def local_network(
    layout: tuple[Unsigned, Unsigned, Unsigned], capacity: Indices, residual: Indices
) -> LocalNetwork:
    nodes, arcs = len(layout[0]) - 1, len(capacity)
    return LocalNetwork(
        *layout, capacity, residual,
        np.empty(arcs, np.int64), np.zeros(2, np.int64), np.zeros(arcs, np.bool_),
        np.full(nodes, UNSEEN), *np.empty((3, nodes), np.int64),
    )  # fmt: skip


@kernel
def push_to_partners(
    network: LocalNetwork, sources: Indices, enough: int, steps: int, shortest: bool
) -> tuple[int, bool]:
    """Dinic's algorithm, until the flow exceeds `enough` or the steps run out: (flow, maximal)."""
    start, head, reverse, _, residual, changed, tally, is_changed = network[:8]
    depth, queue, next_arc, path = network[8:]
    total, last_step, open_path = 0, tally[STEPS] + steps, True
    for source in sources:
        depth[source ^ 1] = _SINK
    while open_path and total <= enough and tally[STEPS] < last_step:
        done, queued, sink_depth = 0, len(sources), -1
        for k in range(queued):
            queue[k], depth[sources[k]], next_arc[sources[k]] = sources[k], 0, start[sources[k]]
        while done < queued and sink_depth < 0:
            node, done = queue[done], done + 1
            tally[STEPS] += 2 * (start[node + 1] - start[node]) + 2
            for arc in range(start[node], start[node + 1]):
                other = head[arc]
                if residual[arc] > 0 and depth[other] == UNSEEN:
                    depth[other], next_arc[other] = depth[node] + 1, start[other]
                    queue[queued], queued = other, queued + 1
                elif residual[arc] > 0 and depth[other] == _SINK:
                    sink_depth = depth[node] + 1
        open_path = sink_depth >= 0
        deepest = sink_depth - 1 if shortest else sink_depth

        for source in sources[: len(sources) * open_path]:
            node, length = source, 0
            while total <= enough:
                if depth[node] == _SINK:
                    tightest = 0
                    for step in range(length):
                        if residual[path[step]] < residual[path[tightest]]:
                            tightest = step
                    amount = residual[path[tightest]]
                    for arc in path[:length]:
                        residual[arc] -= amount
                        residual[reverse[arc]] += amount
                        if not is_changed[arc]:
                            is_changed[arc], changed[tally[CHANGED]] = True, arc
                            tally[CHANGED] += 1
                    total += amount
                    node, length = head[reverse[path[tightest]]], tightest
                arc = next_arc[node]
                wanted = depth[node] + 1 if depth[node] < deepest else _SINK
                while arc < start[node + 1] and not (
                    residual[arc] > 0 and (depth[head[arc]] == wanted or depth[head[arc]] == _SINK)
                ):
                    arc += 1
                tally[STEPS] += 1 + arc - next_arc[node]
                next_arc[node] = arc
                if arc < start[node + 1]:
                    path[length] = arc
                    node, length = head[arc], length + 1
                elif length == 0:
                    break
                else:
                    depth[node], length = UNSEEN, length - 1
                    node = head[reverse[path[length]]]
        for node in queue[:queued]:
            depth[node] = UNSEEN
    for source in sources:
        depth[source ^ 1] = UNSEEN
    return total, not open_path


@kernel
def clear(network: LocalNetwork) -> None:
    """Take all flow off."""
    for arc in network.changed[: network.tally[CHANGED]]:
        back = network.reverse[arc]
        network.residual[arc] = network.capacity[arc]
        network.residual[back] = network.capacity[back]
        network.is_changed[arc] = False
    network.tally[CHANGED] = 0


@kernel
def reachable(network: LocalNetwork, source: int, margin: int) -> Indices:
    """The nodes that arcs with more room than `margin` lead to, nearest first."""
    start, head, residual, depth = network.start, network.head, network.residual, network.depth
    queue, done, queued = network.queue, 0, 1
    queue[0], depth[source] = source, 0
    while done < queued:
        node, done = queue[done], done + 1
        for arc in range(start[node], start[node + 1]):
            if residual[arc] > margin and depth[head[arc]] == UNSEEN:
                depth[head[arc]], queue[queued], queued = 0, head[arc], queued + 1
    for node in queue[:queued]:
        depth[node] = UNSEEN
    return queue[1:queued].copy()
