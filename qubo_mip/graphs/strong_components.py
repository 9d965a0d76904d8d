"""The strongly connected components of a directed graph, in topological order."""

import numpy as np

from qubo_mip.core.arrays import Indices, Mask, Unsigned, group_by
from qubo_mip.core.kernels import kernel


def implied_components(
    literals: int, left: Indices, right: Indices, first_root: int
) -> tuple[Indices, int]:
    """`strong_components` of what the clauses "left or right" imply; `literal ^ 1` negates."""
    start, order = group_by(np.concatenate([left, right]) ^ 1, literals)
    implied = np.concatenate([right, left])[order].astype(np.uint32)
    usable = np.ones(len(implied), np.bool_)
    return strong_components(start.astype(np.uint32), implied, usable, first_root)


@kernel
def strong_components(
    start: Unsigned, head: Unsigned, usable: Mask, first_root: int
) -> tuple[Indices, int]:
    """Number the strong components so that no usable arc leads to a higher number (Tarjan).

    Also return how many of them can be reached from `first_root`; these have the lowest numbers.
    """
    nodes = len(start) - 1
    component = np.full(nodes, -1, np.int64)
    entered, earliest = np.full(nodes, -1, np.int32), np.empty(nodes, np.int32)
    next_arc = start[:-1].copy()
    path, waiting = np.empty(nodes, np.uint32), np.empty(nodes, np.uint32)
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
            for arc in range(next_arc[node], start[node + 1]):
                if usable[arc] and entered[head[arc]] < 0:
                    next_arc[node], path[length], length = arc, head[arc], length + 1
                    break
                if usable[arc]:
                    earliest[node] = min(earliest[node], earliest[head[arc]])
            else:
                length -= 1
                if earliest[node] == entered[node]:
                    while component[node] < 0:
                        waiting_count -= 1
                        member = waiting[waiting_count]
                        component[member], earliest[member] = count, nodes  # now out of reach
                    count += 1
        if turn == 0:
            reachable = count
    return component, reachable
