"""The maximum flow algorithm of Boykov and Kolmogorov, which suits sparse networks.

A tree grows from the source and one from the sink. Where they touch lies a path. The nodes that
pushing along it cuts off are orphans, and look for another parent, so that the trees live on.
"""

import numpy as np

from qubo_mip.core.arrays import Indices, Integers, Unsigned
from qubo_mip.core.kernels import kernel

_ORPHAN, _ROOT = -1, -2
# The columns of a node's record: its tree (1, -1, or 0 for none), the arc to its parent and that
# parent, its depth and when that was last right, and whether it waits to be scanned.
_TREE, _ARC, _PARENT, _DEPTH, _STAMP, _ACTIVE = range(6)


@kernel
def push_flow(
    start: Unsigned,
    head: Unsigned,
    reverse: Unsigned,
    residual: Indices,
    source: int,
    sink: int,
    steps: int,
) -> tuple[int, bool]:
    """Work for about `steps` arc visits; return (flow, maximal)."""
    size = len(start) - 1
    record = np.zeros((size, 6), np.int32)
    active, orphans = np.empty(size + 1, np.int32), np.empty(size + 1, np.int32)
    for turn, root in enumerate((source, sink)):
        record[root, _TREE] = 1 - 2 * turn
        record[root, _ARC] = _ROOT
        record[root, _ACTIVE] = 1
        active[turn] = root
    first, last, total, clock = 0, 2, 0, 0
    while first != last and steps > 0:
        node, first = active[first], first + 1 if first < size else 0
        record[node, _ACTIVE], arc = 0, start[node]
        while arc < start[node + 1] and record[node, _TREE] != 0:
            tree, other, steps = record[node, _TREE], head[arc], steps - 1
            bridge = arc if tree == 1 else reverse[arc]
            if record[other, _TREE] == tree or residual[bridge] == 0:
                arc += 1
                continue
            if record[other, _TREE] == 0:
                record[other, _TREE], record[other, _ARC] = tree, reverse[arc]
                record[other, _PARENT], record[other, _STAMP] = node, record[node, _STAMP]
                record[other, _DEPTH], arc = record[node, _DEPTH] + 1, arc + 1
                if not record[other, _ACTIVE]:
                    record[other, _ACTIVE], active[last] = 1, other
                    last = last + 1 if last < size else 0
                continue

            amount, waiting, served, clock = residual[bridge], 0, 0, clock + 1
            for pushing in (False, True):
                for v in (np.int64(node), np.int64(other)):
                    while record[v, _ARC] != _ROOT:
                        up, steps = record[v, _ARC], steps - 1
                        along = reverse[up] if record[v, _TREE] == 1 else up
                        amount = amount if pushing else min(amount, residual[along])
                        if pushing:
                            residual[along] -= amount
                            residual[reverse[along]] += amount
                            if residual[along] == 0:
                                record[v, _ARC], orphans[waiting], waiting = _ORPHAN, v, waiting + 1
                        v = record[v, _PARENT]
            residual[bridge] -= amount
            residual[reverse[bridge]] += amount
            total += amount

            while served != waiting:
                orphan = orphans[served]
                served = served + 1 if served < size else 0
                steps -= start[orphan + 1] - start[orphan]
                if _adopt(start, head, reverse, residual, record, orphan, clock):
                    continue
                tree, record[orphan, _TREE] = record[orphan, _TREE], 0
                for out in range(start[orphan], start[orphan + 1]):
                    v = head[out]
                    if record[v, _TREE] != tree:
                        continue
                    if residual[reverse[out] if tree == 1 else out] and not record[v, _ACTIVE]:
                        record[v, _ACTIVE], active[last] = 1, v
                        last = last + 1 if last < size else 0
                    if record[v, _ARC] >= 0 and record[v, _PARENT] == orphan:
                        record[v, _ARC], orphans[waiting] = _ORPHAN, v
                        waiting = waiting + 1 if waiting < size else 0
            if steps <= 0:
                return total, False
    return total, first == last


@kernel
def _adopt(
    start: Unsigned,
    head: Unsigned,
    reverse: Unsigned,
    residual: Indices,
    record: Integers,
    orphan: int,
    clock: int,
) -> bool:
    """Hang the orphan from the neighbour nearest the root, if one is still connected to it."""
    tree, nearest = record[orphan, _TREE], len(record)
    for arc in range(start[orphan], start[orphan + 1]):
        v, depth = head[arc], 0
        if record[v, _TREE] != tree or residual[reverse[arc] if tree == 1 else arc] == 0:
            continue
        while record[v, _STAMP] != clock and record[v, _ARC] >= 0:
            v, depth = record[v, _PARENT], depth + 1
        if record[v, _ARC] == _ORPHAN:
            continue
        depth += record[v, _DEPTH]
        if depth < nearest:
            nearest, best = depth, arc
        v = head[arc]
        while record[v, _STAMP] != clock and record[v, _ARC] >= 0:
            record[v, _STAMP], record[v, _DEPTH] = clock, depth
            v, depth = record[v, _PARENT], depth - 1
        if nearest <= 1:
            break
    if nearest == len(record):
        return False
    record[orphan, _ARC], record[orphan, _PARENT] = best, head[best]
    record[orphan, _STAMP], record[orphan, _DEPTH] = clock, nearest + 1
    return True
