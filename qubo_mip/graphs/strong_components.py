"""The strongly connected components of a directed graph, in topological order."""

import numpy as np

from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.core.kernels import kernel


@kernel
def strong_components(
    start: Indices, head: Indices, usable: Mask, first_root: int
) -> tuple[Indices, int]:
    """Number the strong components so that no usable arc leads to a higher number (Tarjan).

    Also return how many of them can be reached from `first_root`; these have the lowest numbers.
    """
    nodes = len(start) - 1
    component = np.full(nodes, -1, np.int64)
    entered = np.full(nodes, -1, np.int64)
    earliest = np.empty(nodes, np.int64)
    next_arc = start[:-1].copy()
    path = np.empty(nodes, np.int64)
    waiting = np.empty(nodes, np.int64)
    clock = count = waiting_count = reachable = 0
    for turn in range(nodes):
        path[0] = (first_root + turn) % nodes
        length = 1 if entered[path[0]] < 0 else 0
        while length > 0:
            node = path[length - 1]
            if entered[node] < 0:
                entered[node] = earliest[node] = clock
                waiting[waiting_count] = node
                clock, waiting_count = clock + 1, waiting_count + 1
            arc = next_arc[node]
            if arc < start[node + 1]:
                if usable[arc] and entered[head[arc]] < 0:
                    path[length] = head[arc]
                    length += 1
                    continue
                if usable[arc] and component[head[arc]] < 0:
                    earliest[node] = min(earliest[node], earliest[head[arc]])
                next_arc[node] += 1
                continue
            length -= 1
            if earliest[node] == entered[node]:
                while component[node] < 0:
                    waiting_count -= 1
                    component[waiting[waiting_count]] = count
                count += 1
        if turn == 0:
            reachable = count
    return component, reachable
