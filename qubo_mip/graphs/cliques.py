"""Greedy cliques: to cover the edges of a graph, and to partition its vertices."""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Indices, Mask, group_by
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.graphs.adjacency import Graph

_WORK_BETWEEN_CLOCK_READINGS = 5_000_000


class Sets(NamedTuple):
    """Set k is member[start[k] : start[k + 1]]."""

    start: Indices
    member: Indices


@kernel
def position_of(graph: Graph, u: int, v: int) -> int:
    """Where v stands among the neighbours of u, or -1."""
    low, high = graph.start[u], graph.start[u + 1]
    end = high
    while low < high:
        middle = (low + high) >> 1
        if graph.neighbour[middle] < v:
            low = middle + 1
        else:
            high = middle
    return low if low < end and graph.neighbour[low] == v else -1


def cover_edges(graph: Graph, groups: Indices | None = None) -> Sets:
    """Maximal cliques that hold every edge.

    Each row of `groups` gives every vertex a group. Two vertices of one group count as adjacent,
    but need no cover.
    """
    size = len(graph.start) - 1
    groups = np.empty((0, size), np.int64) if groups is None else groups
    offsets = np.arange(len(groups))[:, None] * (int(groups.max(initial=0)) + 1)
    groups = np.ascontiguousarray(groups + offsets)
    start, order = group_by(groups.ravel(), int(groups.max(initial=0)) + 1)
    members = Sets(start, order % max(size, 1))
    covered = np.zeros(len(graph.neighbour), np.bool_)
    vertex, lengths, found = 0, [np.zeros(1, np.int64)], [np.empty(0, np.int64)]
    while vertex < size:
        halt_if_stopped()
        vertex, length, member = _cover_from(graph, groups, members, covered, vertex)
        lengths.append(length)
        found.append(member)
    return Sets(np.cumsum(np.concatenate(lengths)), np.concatenate(found))


@kernel
def _cover_from(
    graph: Graph, groups: Indices, members: Sets, covered: Mask, u: int
) -> tuple[int, Indices, Indices]:
    size = len(graph.start) - 1
    lengths, found = [0][:0], [0][:0]
    candidate, uncovered = np.empty(size, np.int64), np.empty(size, np.int64)
    work = 0
    while u < size and work < _WORK_BETWEEN_CLOCK_READINGS:
        for entry in range(graph.start[u], graph.start[u + 1]):
            if covered[entry]:
                continue
            count = 0
            for other in range(graph.start[u], graph.start[u + 1]):
                candidate[count], uncovered[count] = graph.neighbour[other], not covered[other]
                count += 1
            for group in groups[:, u]:
                for v in members.member[members.start[group] : members.start[group + 1]]:
                    if v != u and position_of(graph, u, v) < 0:
                        candidate[count], uncovered[count] = v, 0
                        count += 1

            first, newest = len(found), graph.neighbour[entry]
            found.append(u)
            while newest >= 0:
                for v in found[first:]:
                    if position_of(graph, v, newest) >= 0:
                        covered[position_of(graph, v, newest)] = True
                        covered[position_of(graph, newest, v)] = True
                found.append(newest)
                work, kept, best = work + count, 0, 0
                for k in range(count):
                    v = candidate[k]
                    place, grouped = position_of(graph, newest, v), False
                    for kind in range(len(groups)):
                        grouped |= groups[kind, v] == groups[kind, newest]
                    if v != newest and (place >= 0 or grouped):
                        candidate[kept] = v
                        uncovered[kept] = uncovered[k] + (place >= 0 and not covered[place])
                        best = kept if uncovered[kept] > uncovered[best] else best
                        kept += 1
                count, newest = kept, candidate[best] if kept else -1
            lengths.append(len(found) - first)
        u += 1
    return u, np.array(lengths), np.array(found)


def partition_into_cliques(graph: Graph, least_size: int = 2) -> Indices:
    """For each vertex, its clique. Large ones are taken first, and none below `least_size`."""
    size = len(graph.start) - 1
    clique_of = np.full(size, -1, np.int64)
    reach = np.diff(graph.start) + 1
    while (wanted := int(reach.max(initial=0))) >= least_size:
        halt_if_stopped()
        _take_cliques(graph, wanted, reach, clique_of)
    return np.unique(np.where(clique_of < 0, np.arange(size), clique_of), return_inverse=True)[1]


@kernel
def _take_cliques(graph: Graph, wanted: int, reach: Indices, clique_of: Indices) -> None:
    """Grow a clique from each vertex that may reach the wanted size, and take it if it does."""
    size = len(reach)
    clique, candidate = np.empty(size, np.int64), np.empty(size, np.int64)
    is_candidate = np.zeros(size, np.bool_)
    for root in range(size):
        if reach[root] < wanted:
            continue
        clique[0], length, count = root, 1, 0
        for v in graph.neighbour[graph.start[root] : graph.start[root + 1]]:
            if clique_of[v] < 0:
                candidate[count], is_candidate[v], count = v, True, count + 1
        while count:
            best, most = 0, -1
            for v in candidate[:count]:
                links = 0
                for w in graph.neighbour[graph.start[v] : graph.start[v + 1]]:
                    links += is_candidate[w]
                if links > most:
                    best, most = v, links
                if links == count - 1:
                    break
            clique[length], length, kept = best, length + 1, 0
            for v in candidate[:count]:
                is_candidate[v] = position_of(graph, best, v) >= 0
                candidate[kept] = v
                kept += is_candidate[v]
            count = kept
        reach[root] = length
        if length >= wanted:
            for v in clique[:length]:
                clique_of[v], reach[v] = root, 0
