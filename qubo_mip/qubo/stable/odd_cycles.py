"""Odd-cycle inequalities for stable sets: of 2k + 1 vertices in a cycle, at most k."""

import heapq

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.adjacency import Graph
from qubo_mip.mip.program import Rows

_LEAST_VIOLATION = 0.02
_LENGTH_PER_EDGE = 1e-3
_STEPS_PER_CALL = 10_000_000


def violated_odd_cycles(graph: Graph, point: Floats) -> Rows:
    """The elements are the first columns of the point."""
    start, member = _short_odd_cycles(graph, np.ascontiguousarray(point[: len(graph.start) - 1]))
    cycles = np.split(member, start[1:-1]) if len(member) else []
    distinct = list({frozenset(cycle.tolist()): cycle for cycle in cycles}.values())
    length = np.array([len(cycle) for cycle in distinct], np.int64)
    columns = np.concatenate([member[:0], *distinct])
    start = np.concatenate([[0], np.cumsum(length)])
    return Rows.at_most(start, columns, np.ones(len(columns)), length // 2, len(point))


@kernel
def _short_odd_cycles(graph: Graph, x: Floats) -> tuple[Indices, Indices]:
    """With the length 1 - x_u - x_v on each edge, a violated odd cycle is shorter than 1.

    It is a path between the two copies 2v and 2v + 1 of a vertex, if each edge changes the copy.
    """
    size, limit = len(x), 1 - 2 * _LEAST_VIOLATION
    distance, previous = np.empty(2 * size), np.empty(2 * size, np.int64)
    reached_from, on_cycle_of = np.full(2 * size, -1), np.full(size, -1)
    start, member, steps = [0], [0][:0], 0
    for root in range(size):
        if not _LEAST_VIOLATION < x[root] < 1 - _LEAST_VIOLATION or steps > _STEPS_PER_CALL:
            continue
        distance[2 * root], reached_from[2 * root] = 0.0, root
        heap = [(0.0, 2 * root)]
        while heap:
            here, node = heapq.heappop(heap)
            if node == 2 * root + 1:
                break
            u = node >> 1
            for entry in range(graph.start[u], graph.start[u + 1] if here == distance[node] else 0):
                v, steps = graph.neighbour[entry], steps + 1
                other = 2 * v + 1 - (node & 1)
                there = here + max(0.0, 1 - x[u] - x[v]) + _LENGTH_PER_EDGE
                if there < limit and (reached_from[other] != root or there < distance[other]):
                    reached_from[other], distance[other], previous[other] = root, there, node
                    heapq.heappush(heap, (there, other))
        node = 2 * root + 1
        while reached_from[node] == root and on_cycle_of[node >> 1] != root:
            on_cycle_of[node >> 1] = root
            member.append(node >> 1)
            node = previous[node]
        if node == 2 * root:
            start.append(len(member))
        # A walk that meets itself holds a shorter odd cycle, which another root finds.
        while len(member) > start[-1]:
            member.pop()
    return np.array(start), np.array(member)
