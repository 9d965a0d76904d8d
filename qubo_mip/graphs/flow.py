"""Exact maximum flow that can be stopped and restarted, for capacities of any size."""

import numpy as np

from qubo_mip.core.arrays import Indices, Integers, Unsigned
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import Run
from qubo_mip.graphs.local_flow import UNLIMITED, local_network, push_to_partners
from qubo_mip.graphs.search_trees import push_flow

_STEPS_BETWEEN_CLOCK_READINGS = 20_000_000
_KERNEL_BITS = 61
_DENSE_DEGREE = 40
"""Beyond this, the few phases of Dinic's algorithm beat the search trees."""


class FlowNetwork:
    """A residual network. `augment` carries on from the present flow."""

    def __init__(
        self, nodes: int, tails: Indices | Unsigned, heads: Indices | Unsigned, capacity: Integers
    ) -> None:
        ends = (np.ascontiguousarray(end, np.uint32) for end in (tails, heads))
        self.start, slots, self.head, self.reverse = _lay_out(nodes, *ends)
        self.arcs = self.start, self.head, self.reverse
        self.forward, self.backward = np.split(slots, 2)
        """Where each given arc, and its reverse, lies in the other arrays."""
        self.residual = np.zeros(len(slots), capacity.dtype)
        self.residual[self.forward] = capacity
        self.value = 0

    def augment(self, source: int, sink: int, run: Run) -> bool:
        """Push flow until it is maximal (True) or the run must stop (False)."""
        if self.residual.dtype != object:
            return self._push(self.residual, source, sink, 0, run)
        # Capacity scaling: each round settles the leading bits of what can still flow.
        can_flow = int(self.residual[self.start[source] : self.start[source + 1]].sum())
        while True:
            shift = max(0, can_flow.bit_length() - _KERNEL_BITS)
            leading = np.minimum(self.residual, np.array(can_flow, object)) >> shift
            before = leading.astype(np.int64)
            after = before.copy()
            maximal = self._push(after, source, sink, shift, run)
            self.residual += (after - before).astype(object) << shift
            if shift == 0 or not maximal:
                return maximal
            can_flow = len(self.residual) << shift

    def _push(self, residual: Indices, source: int, sink: int, shift: int, run: Run) -> bool:
        steps = _STEPS_BETWEEN_CLOCK_READINGS + 10 * len(residual)
        dense = sink == source ^ 1 and len(residual) > _DENSE_DEGREE * len(self.start)
        while not run.stop:
            if dense:
                network = local_network(self.arcs, residual, residual)  # it is never cleared
                pushed, maximal = push_to_partners(
                    network, np.array([source]), UNLIMITED, steps, False
                )
            else:
                pushed, maximal = push_flow(*self.arcs, residual, source, sink, steps)
            self.value += pushed << shift
            if maximal:
                return True
        return False


@kernel
def _lay_out(
    nodes: int, tails: Unsigned, heads: Unsigned
) -> tuple[Unsigned, Unsigned, Unsigned, Unsigned]:
    """Sort the arcs and their reverses by tail: (start, slots, head, reverse)."""
    start = np.zeros(nodes + 2, np.uint32)
    slots = np.empty(2 * len(tails), np.uint32)
    head, reverse = np.empty(len(slots), np.uint32), np.empty(len(slots), np.uint32)
    for arc in range(len(tails)):
        start[tails[arc] + 2] += 1
        start[heads[arc] + 2] += 1
    for node in range(nodes):
        start[node + 2] += start[node + 1]
    for arc in range(len(tails)):
        there = start[tails[arc] + 1]
        start[tails[arc] + 1] += 1
        back = start[heads[arc] + 1]
        start[heads[arc] + 1] += 1
        slots[arc], head[there], reverse[there] = there, heads[arc], back
        slots[len(tails) + arc], head[back], reverse[back] = back, tails[arc], there
    return start[:-1], slots, head, reverse
