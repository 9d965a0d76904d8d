"""Exact maximum flow that can be stopped and restarted, for capacities of any size."""

import numpy as np

from qubo_mip.core.arrays import Indices, Integers, Mask, group_by
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import Run

_STEPS_BETWEEN_CLOCK_READINGS = 20_000_000
_KERNEL_BITS = 61


class FlowNetwork:
    """A residual network. `augment` carries on from the present flow."""

    def __init__(self, nodes: int, tails: Indices, heads: Indices, capacity: Integers) -> None:
        count = len(tails)
        self.start, order = group_by(np.concatenate([tails, heads]), nodes)
        slot = np.empty_like(order)
        slot[order] = np.arange(2 * count)
        self.forward, self.backward = slot[:count], slot[count:]
        """Where each given arc, and its reverse, lies in the arrays below."""
        self.head = np.concatenate([heads, tails])[order]
        self.reverse = np.concatenate([self.backward, self.forward])[order]
        self.residual = np.concatenate([capacity, np.zeros_like(capacity)])[order]
        self.value = 0

    def augment(self, source: int, sink: int, run: Run) -> bool:
        """Push flow until it is maximal (True) or the run must stop (False)."""
        if self.residual.dtype != object:
            return self._push(self.residual, source, sink, 0, run)
        # Capacity scaling: each round settles the leading bits of what can still flow.
        can_flow = int(self.residual[self.start[source] : self.start[source + 1]].sum())
        while True:
            shift = max(0, can_flow.bit_length() - _KERNEL_BITS)
            before = (np.minimum(self.residual, np.array(can_flow, object)) >> shift).astype(
                np.int64
            )
            after = before.copy()
            maximal = self._push(after, source, sink, shift, run)
            self.residual += (after - before).astype(object) << shift
            if shift == 0 or not maximal:
                return maximal
            can_flow = len(self.residual) << shift

    def _push(self, residual: Indices, source: int, sink: int, shift: int, run: Run) -> bool:
        while not run.stop:
            pushed, maximal = push_flow(
                self.start, self.head, self.reverse, residual, source, sink,
                _STEPS_BETWEEN_CLOCK_READINGS,
            )  # fmt: skip
            self.value += pushed << shift
            if maximal:
                return True
        return False


@kernel
def push_flow(
    start: Indices,
    head: Indices,
    reverse: Indices,
    residual: Indices,
    source: int,
    sink: int,
    steps: int,
) -> tuple[int, bool]:
    """Run phases of Dinic's algorithm for about `steps` arc visits; return (flow, maximal).

    A phase accepts every path that moves away from the source, not only the shortest ones,
    which saves most of the phases on sparse graphs.
    """
    nodes = len(start) - 1
    depth = np.empty(nodes, np.int64)
    queue = np.empty(nodes, np.int64)
    next_arc = np.empty(nodes, np.int64)
    path = np.empty(nodes, np.int64)
    total = 0
    while steps > 0:
        steps -= len(head) + nodes
        for node in range(nodes):
            depth[node] = -1
            next_arc[node] = start[node]
        depth[source], queue[0], done, queued = 0, source, 0, 1
        while done < queued:
            node = queue[done]
            done += 1
            for arc in range(start[node], start[node + 1]):
                if residual[arc] > 0 and depth[head[arc]] < 0:
                    depth[head[arc]] = depth[node] + 1
                    if head[arc] != sink:
                        queue[queued] = head[arc]
                        queued += 1
        if depth[sink] < 0:
            return total, True

        node, length = source, 0
        while True:
            if node == sink:
                tightest = 0
                for step in range(length):
                    if residual[path[step]] < residual[path[tightest]]:
                        tightest = step
                amount = residual[path[tightest]]
                for step in range(length):
                    residual[path[step]] -= amount
                    residual[reverse[path[step]]] += amount
                total += amount
                node, length = head[reverse[path[tightest]]], tightest
            arc = next_arc[node]
            while arc < start[node + 1] and not (
                residual[arc] > 0 and (head[arc] == sink or depth[head[arc]] == depth[node] + 1)
            ):
                arc += 1
            next_arc[node] = arc
            if arc < start[node + 1]:
                path[length] = arc
                node, length = head[arc], length + 1
            elif node == source:
                break
            else:
                depth[node] = -1
                length -= 1
                node = head[reverse[path[length]]]
    return total, False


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
