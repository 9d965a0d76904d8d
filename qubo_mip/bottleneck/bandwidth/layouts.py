"""Good layouts, and a quick bound."""

import math
from fractions import Fraction

import numpy as np
from scipy.sparse.csgraph import reverse_cuthill_mckee, shortest_path

from qubo_mip.bottleneck.bandwidth.placing import sparse_matrix
from qubo_mip.bottleneck.bandwidth.problem import BandwidthData
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.core.arrays import Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import Run
from qubo_mip.core.sorting import sort_by
from qubo_mip.graphs.adjacency import Graph

_CENTRING_ROUNDS = 40
_WORK = 4_000_000
_TEMPERATURES = 0.15, 0.6


def density_bound(problem: BandwidthData, run: Run) -> Fraction:
    """The vertices within d steps of one lie within d widths of it; for the first, on one side."""
    matrix, centred, first = sparse_matrix(problem.graph), 0, math.inf
    for vertex in range(matrix.shape[0]):
        if run.stop:
            return Fraction(centred)
        steps = shortest_path(matrix, "D", unweighted=True, indices=vertex)
        within = np.cumsum(np.bincount(steps[np.isfinite(steps)].astype(np.int64))[1:])
        growth = (within / np.arange(1, len(within) + 1)).max(initial=0)
        centred = max(centred, math.ceil(growth / 2))
        first = min(first, math.ceil(growth))
    return Fraction(max(centred, int(first)))


class LayoutSearch:
    """Anneals the total length by which the edges pass a width."""

    def __init__(self, record: BottleneckRecord, problem: BandwidthData) -> None:
        self._record, self._problem = record, problem
        self._random = np.random.default_rng(record.run.options.seed)
        self._position = np.argsort(reverse_cuthill_mckee(sparse_matrix(problem.graph), True))
        self._offer()
        self._turns = 0

    def attempt(self, threshold: float) -> None:
        graph, random = self._problem.graph, self._random
        # Annealing cannot undo a fold, so start afresh now and then; a large graph needs longer.
        if self._turns % (2 + len(self._position) // 25) == 0:
            self._position = _centred(graph, random)
            self._offer()
        self._turns += 1
        temperature = random.uniform(*_TEMPERATURES)
        if _anneal(graph, math.floor(threshold), self._position, temperature, random):
            self._offer()
            self._turns = 1

    def _offer(self) -> None:
        if self._problem.width(self._position) <= self._record.improving:
            self._record.offer(self._problem.structure.point(self._position))


@kernel
def _centred(graph: Graph, random: np.random.Generator) -> Indices:
    """A breadth-first order; then each vertex goes again and again between its outer neighbours."""
    size = len(graph.start) - 1
    order, position, placed = np.empty(size, np.int64), np.full(size, -1), 0
    first = int(random.random() * size)
    for turn in range(size):
        done, root = placed, (first + turn) % size
        if position[root] < 0:
            order[placed], position[root], placed = root, placed, placed + 1
        while done < placed:
            for v in graph.neighbour[graph.start[order[done]] : graph.start[order[done] + 1]]:
                if position[v] < 0:
                    order[placed], position[v], placed = v, placed, placed + 1
            done += 1
    goal = np.empty(size)
    for _ in range(_CENTRING_ROUNDS):
        for u in range(size):
            low = high = position[u]
            for v in graph.neighbour[graph.start[u] : graph.start[u + 1]]:
                low, high = min(low, position[v]), max(high, position[v])
            goal[u] = low + high + position[u] + random.random()
        sort_by(order, goal)
        for place in range(size):
            position[order[place]] = place
    return position


@kernel
def _anneal(
    graph: Graph, width: int, position: Indices, temperature: float, random: np.random.Generator
) -> bool:
    """Swap nearby vertices while cooling; return whether every edge has come within the width."""
    size, excess = len(position), 0
    order = np.empty(size, np.int64)
    for u in range(size):
        order[position[u]] = u
        excess += _excess(graph, width, position, u)
    proposals = _WORK * size // (4 * len(graph.neighbour) + 10 * size)
    for turn in range(proposals):
        if excess == 0:
            break
        here = turn % size
        there = here + 1 + int(random.random() ** 3 * 2 * width)
        if there >= size:
            continue
        u, v = order[here], order[there]
        change = -_excess(graph, width, position, u) - _excess(graph, width, position, v)
        position[u], position[v] = there, here
        change += _excess(graph, width, position, u) + _excess(graph, width, position, v)
        if (
            change <= 0
            or change < temperature * (1 - turn / proposals) * random.standard_exponential()
        ):
            order[here], order[there], excess = v, u, excess + 2 * change
        else:
            position[u], position[v] = here, there
    return excess == 0


@kernel
def _excess(graph: Graph, width: int, position: Indices, u: int) -> int:
    total = 0
    for entry in range(graph.start[u], graph.start[u + 1]):
        total += max(0, abs(position[u] - position[graph.neighbour[entry]]) - width)
    return total
