"""An exact probe for bandwidth: place vertices from both ends, and propagate their windows.

Each vertex has two deadlines: the last position that it may take, counted from the left and from
the right. The same rules serve both.
"""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from qubo_mip.bottleneck.bandwidth.problem import BandwidthData
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.adjacency import Graph, induced

_WORK = 1_500_000
_LARGEST_DIVIDED = 1000


def sparse_matrix(graph: Graph) -> csr_array:
    size = len(graph.start) - 1
    return csr_array((np.ones(len(graph.neighbour)), graph.neighbour, graph.start), (size, size))


class PlacingProbe:
    """Takes the components one after the other, the largest first."""

    def __init__(self, problem: BandwidthData, threshold: float) -> None:
        self._problem, self.nodes = problem, 0
        self._component = connected_components(sparse_matrix(problem.graph))[1]
        self._sizes = np.bincount(self._component)
        self._start: Indices | None = None
        """The deadlines of the largest component, if it is searched only within those."""
        self.tighten(threshold)

    def tighten(self, threshold: float) -> None:
        self._width, sizes = math.floor(min(threshold, len(self._component))), self._sizes
        self._waiting = [c for c in np.argsort(sizes).tolist() if sizes[c] > self._width + 1]
        self._place = np.zeros(len(self._component), np.int64)
        self._deadlines: Indices | None = None
        self.finished = self._width < 0

    def whole(self, least_width: float) -> Indices | None:
        """The domain of all layouts. None unless there is just one component to search."""
        size = int(self._sizes.max(initial=0))
        if (self._sizes > least_width + 1).sum() != 1 or size > _LARGEST_DIVIDED:
            return None
        return np.full((2, size), size - 1, np.int16)

    def move_to(self, domain: Indices) -> None:
        self._start = domain
        self.tighten(self._width)

    def remainder(self) -> list[Indices]:
        if self._deadlines is None:
            assert self._start is not None
            return [self._start]
        return list(self._deadlines[self._top : self._depth + 1][::-1].copy())

    def advance(self) -> Bits | None:
        if self._waiting:
            self._place_the_next()
        if self._waiting:
            return None
        order = np.lexsort((self._place, self._component))
        return self._problem.structure.point(np.argsort(order))

    def _place_the_next(self) -> None:
        members = self._component == self._waiting[-1]
        if self._deadlines is None:
            size, start = int(members.sum()), self._start
            self._graph = induced(self._problem.graph, members)
            self._deadlines = np.empty((size + 2, 2, size), np.int16)
            # Depth 0 leaves out mirror images, which only a domain that is its own mirror allows.
            self._top = self._depth = int(start is not None and (start[0] != start[1]).any())
            self._deadlines[0] = -1
            self._deadlines[self._top] = size - 1 if start is None else start
        self._depth, nodes, placed = _descend(
            self._graph, self._width, self._deadlines, self._depth, _WORK
        )
        self.nodes, self.finished = self.nodes + nodes, self._depth < self._top
        if placed:
            self._place[members], self._deadlines = self._deadlines[self._depth, 0], None
            self._waiting.pop()


@kernel
def _descend(
    graph: Graph, width: int, deadlines: Indices, depth: int, most_work: int
) -> tuple[int, int, bool]:
    """Return (depth, nodes, whether all vertices are placed at that depth)."""
    size, nodes, work = deadlines.shape[2], 0, 0
    scratch, filled = np.empty((4, size + 1), np.int64), np.zeros(2, np.int64)
    while depth >= 0 and work < most_work:
        nodes, deadline, calm, side = nodes + 1, deadlines[depth], 0, 0
        while 0 <= calm < 2:
            outcome, filled[side] = _tighten(
                graph, width, deadline[side], deadline[1 - side], scratch
            )
            calm = -1 if outcome < 0 else 0 if outcome else calm + 1
            side, work = 1 - side, work + len(graph.neighbour) + 4 * size
        if calm >= 0 and filled[0] == size:
            return depth, nodes, True

        # Branch at the end whose next position has the fewest takers, on the most urgent one.
        fewest, end, chosen = 0 if calm < 0 else size + 1, 0, 0
        for side in range(2):
            takers, urgent = 0, -1
            for v in range(size):
                if deadline[side, v] >= filled[side] >= size - 1 - deadline[1 - side, v]:
                    takers += 1
                    if urgent < 0 or deadline[side, v] < deadline[side, urgent]:
                        urgent = v
            if takers < fewest:
                fewest, end, chosen = takers, side, urgent
        if fewest == 0:
            depth -= 1
            continue
        for side in range(2):
            for v in range(size):
                deadlines[depth + 1, side, v] = deadline[side, v]
        deadlines[depth + 1, end, chosen] = filled[end]
        deadline[1 - end, chosen] = size - 2 - filled[end]
        if depth == 0:  # the mirror image of a layout is as good
            deadline[end, chosen] = min(deadline[end, chosen], size - 2 - filled[end])
        depth += 1
    return depth, nodes, False


@kernel
def _tighten(
    graph: Graph, width: int, own: Indices, other: Indices, scratch: Indices
) -> tuple[int, int]:
    """One pass in the order of the deadlines from one side.

    Return (-1 on failure, or else whether anything changed; how many positions are taken).
    """
    size = len(own)
    start, order, due, seen = scratch[0], scratch[1], scratch[2], scratch[3]
    for v in range(size + 1):
        start[v] = seen[v] = 0
    for v in range(size):
        if own[v] + other[v] < size - 1 or own[v] < 0:
            return -1, 0
        start[own[v] + 1] += 1
    for v in range(size):
        start[v + 1] += start[v]
    for v in range(size):
        order[start[own[v]]], due[start[own[v]]] = v, own[v]
        start[own[v]] += 1

    changed = taken = filled = 0
    for k in range(size):
        u = order[k]
        if due[k] < k:
            return -1, 0
        if other[u] > size - 1 - taken:  # the earlier ones need all the first positions
            other[u], changed = size - 1 - taken, 1
        if due[k] == k:
            taken, filled = k + 1, filled + (filled == k)
        # Of the neighbours of v that are due by now, one stands as early as their number demands.
        for entry in range(graph.start[u], graph.start[u + 1]):
            v = graph.neighbour[entry]
            if due[k] - seen[v] + width < own[v]:
                own[v], changed = due[k] - seen[v] + width, 1
            seen[v] += 1
    return changed, filled
