"""Squeezed (Tavares 8.5) and project-and-lift (8.6) bounds, as packings of negative cycles.

Both take the cycles through a vertex out again and pack that vertex anew. Keeping whole cycles,
and not their triangles, does all the rotations at once: a cycle belongs to each of its vertices.
Project-and-lift repacks the vertex together with the origin. Its two flows, one for each value of
the variable, add and subtract to a flow at each of the two, as in Hu's two-commodity theorem.
"""

from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array, vstack

from qubo_mip.core.arrays import Indices, Mask, Unsigned
from qubo_mip.core.kernels import kernel
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.graphs.local_flow import UNLIMITED, clear, push_to_partners
from qubo_mip.qubo.bounds.biform import Biform

_STEPS_BETWEEN_CLOCK_READINGS = 30_000_000
_CYCLE, _POSITIVE_PATH, _NEGATIVE_PATH = range(3)

Walks = tuple[csr_array, Indices]
"""A row of edges for each walk, and its amount."""


def packed_energy(f: Polynomial, run: Run, rounds: int, with_origin: bool) -> Fraction:
    packing = _Packing(Biform(f), run)
    origin, best = f.size, 0
    for _ in range(rounds):
        waiting, roots = np.ones(f.size, np.bool_), [origin]
        while not run.stop:
            packing.repack(roots)
            best = max(best, packing.total)
            if not waiting.any():
                break
            root = int(np.argmax(np.where(waiting, packing.free_weight()[:origin], -1)))
            waiting[root], roots = False, [origin, root] if with_origin else [root]
    return packing.biform.energy(best)


class _Packing:
    def __init__(self, biform: Biform, run: Run) -> None:
        self.biform, self._run = biform, run
        self._cycles = csr_array((0, len(biform.weight)), dtype=np.int64)
        self._amounts, self._free = np.empty(0, np.int64), biform.weight.copy()

    @property
    def total(self) -> int:
        return int(self._amounts.sum())

    def free_weight(self) -> Indices:
        ends = np.append(self.biform.first, self.biform.second)
        return np.bincount(ends, np.tile(self._free, 2), self.biform.origin + 1)

    def repack(self, roots: list[int]) -> None:
        is_root = np.zeros(self.biform.origin + 1, np.bool_)
        is_root[roots] = True
        at_root = is_root[self.biform.first] | is_root[self.biform.second]
        freed = self._cycles @ at_root.astype(np.int64) > 0
        self._free += (self._amounts * freed) @ self._cycles
        new, amounts = self._cycles_through(roots, is_root)
        self._free -= amounts @ new
        assert (self._free >= 0).all()
        self._cycles = vstack([self._cycles[~freed], new], format="csr")
        self._amounts = np.append(self._amounts[~freed], amounts)

    def _cycles_through(self, roots: list[int], is_root: Mask) -> Walks:
        biform = self.biform
        network = self.biform.network
        sources = 2 * np.array(roots)
        network.capacity[:] = network.residual[:] = self._free[biform.edge_of]
        flows = [self._flow(sources)]
        if len(roots) == 2:
            other = self._flow(sources ^ np.arange(2))
            flows = [flows[0] + other, flows[0] - other]
        traced = [
            _trace(network.start, network.head, biform.mirror, biform.edge_of, is_root, share)
            for share in (np.maximum(flow, 0) // (2 * len(flows)) for flow in flows)
        ]
        lengths, edges, amounts, kinds = map(np.concatenate, zip(*traced, strict=True))
        entries = (np.ones(len(edges), np.int64), edges, np.append(0, np.cumsum(lengths)))
        walks = csr_array(entries, shape=(len(amounts), len(self._free)))
        cycles, positive, negative = ((walks[kinds == k], amounts[kinds == k]) for k in range(3))
        joined = _joined(positive, negative)
        return vstack([cycles[0], joined[0]], format="csr"), np.append(cycles[1], joined[1])

    def _flow(self, sources: Indices) -> Indices:
        """Twice the flow on each arc, once it is averaged with its mirror image."""
        network, maximal = self.biform.network, False
        while not maximal and not self._run.stop:
            steps = _STEPS_BETWEEN_CLOCK_READINGS
            _, maximal = push_to_partners(network, sources, UNLIMITED, steps, True)
        flow = network.capacity - network.residual
        clear(network)
        return np.asarray(flow + flow[self.biform.mirror])


def _joined(positive: Walks, negative: Walks) -> Walks:
    """A positive and a negative path between the same two vertices make a negative cycle."""
    ends = [np.cumsum(amounts) for _, amounts in (positive, negative)]
    cuts = np.union1d(*ends)
    cuts = cuts[cuts <= min(positive[1].sum(), negative[1].sum())]
    one, other = (np.searchsorted(end, cuts) for end in ends)
    return positive[0][one] + negative[0][other], np.diff(cuts, prepend=0)


@kernel
def _trace(
    start: Unsigned, head: Unsigned, mirror: Indices, edge_of: Indices, is_root: Mask, flow: Indices
) -> tuple[Indices, Indices, Indices, Indices]:
    """Split a symmetric flow into walks: (lengths, edges, amounts, kinds).

    A walk ends at a root, or where it meets itself; then only its loop is kept.
    """
    lengths, edges, amounts, kinds = [0][:0], [0][:0], [0][:0], [0][:0]
    next_arc, place = start[:-1].copy(), np.full(len(is_root), -1)
    path, nodes = np.empty(len(start), np.int64), np.empty(len(start), np.int64)
    for source in range(len(start) - 1):
        while is_root[source // 2] and next_arc[source] < start[source + 1]:
            node, length, stuck = source, 0, False
            while place[node // 2] < 0 and (length == 0 or not is_root[node // 2]) and not stuck:
                while next_arc[node] < start[node + 1] and flow[next_arc[node]] == 0:
                    next_arc[node] += 1
                stuck = next_arc[node] == start[node + 1]
                if not stuck:
                    place[node // 2], nodes[length], path[length] = length, node, next_arc[node]
                    node, length = head[path[length]], length + 1
            loop = place[node // 2]
            for k in range(length):
                place[nodes[k] // 2] = -1
            first = max(loop, 0)
            negative = (node ^ nodes[first]) % 2 == 1
            # The stem of a noose is walked there and back. Rounding leaves crumbs, which go.
            amount, stem = UNLIMITED * (not stuck), 2 * negative
            for k in range(0 if stem else first, length):
                amount = min(amount, flow[path[k]] // (stem if k < first else 1))
            for k in range(length):
                flow[path[k]] -= amount * (stem if k < first else 1)
                if amount == 0 and (k == length - 1 if stuck else flow[path[k]] == 1):
                    flow[path[k]] = 0
                flow[mirror[path[k]]] = flow[path[k]]
            if amount > 0 and (negative or loop < 0):
                lengths.append(length - first)
                amounts.append(amount)
                kinds.append(_CYCLE if loop >= 0 else _POSITIVE_PATH + negative)
                for k in range(first, length):
                    edges.append(edge_of[path[k]])
    return np.array(lengths), np.array(edges), np.array(amounts), np.array(kinds)
