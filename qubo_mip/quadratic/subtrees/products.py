"""Branch and bound for flows times distances, on the plain Gilmore-Lawler bound.

A share is the least scalar product of a facility's flows and a location's distances, so a node
needs only one linear assignment. Facilities are side 0, and locations side 1.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.quadratic.subtrees.limits import Limits, Outcome
from qubo_mip.search.nodes import Node

UNPLACED = -1
_WORK_OF_ANY_CALL = 20_000


class Factors(NamedTuple):
    """Each array has the two sides first."""

    matrix: Floats
    order: Indices
    """For each line the others: by ascending flow, and by descending distance."""
    twin: Indices
    """Lines with the same number can trade places at no cost."""

    @classmethod
    def of(cls, flows: Floats, distances: Floats, twin: Indices) -> "Factors":
        keys = np.stack([flows, -distances]) + np.diag(np.full(len(flows), np.inf))
        order = np.argsort(keys, axis=2, kind="stable")[:, :, :-1]
        return cls(np.stack([flows, distances]), np.ascontiguousarray(order), twin)


class _Path(NamedTuple):
    """One entry for each depth. Its cells are numbered by the places of their lines in `free`."""

    free: Indices
    linear: Floats
    """What each cell adds to the chosen ones; infinite if it is ruled out."""
    price: Floats
    """The dual value of each location."""
    cost: Floats
    children: Indices
    """The cells that wait, the most promising last."""
    bounds: Floats
    waiting: Indices


def search_products(factors: Factors, location: Indices, limits: Limits) -> Outcome:
    """Complete the location of each facility. Some facility must be unplaced."""
    flows, distances = factors.matrix
    placed, facilities = np.flatnonzero(location != UNPLACED), np.flatnonzero(location == UNPLACED)
    taken, size = location[placed], len(facilities)
    vacant = np.delete(np.arange(len(location)), taken)
    path = _Path(
        np.empty((size, 2, size), np.int64), np.empty((size, size, size)), np.zeros((size, size)),
        np.zeros(size), np.empty((size, size, 2), np.int64), np.empty((size, size)),
        np.zeros(size, np.int64),
    )  # fmt: skip
    linear = np.outer(flows.diagonal(), distances.diagonal())
    linear += flows[placed].T @ distances[taken] + flows[:, placed] @ distances[:, taken].T
    path.free[0], path.linear[0] = (facilities, vacant), linear[facilities][:, vacant]
    path.cost[0] = np.vdot(flows[placed][:, placed], distances[taken][:, taken])

    best, current = np.full(len(location), UNPLACED), location.copy()
    threshold, depth, nodes, work = _search(factors, path, limits, current, best)
    solution = None if best[0] == UNPLACED else np.eye(len(best), dtype=np.int8)[best].ravel()
    open_nodes = list(_open_nodes(path, depth, current))
    return Outcome(solution, threshold, open_nodes, nodes, work + _WORK_OF_ANY_CALL)


def _open_nodes(path: _Path, deepest: int, current: Indices) -> Iterator[Node]:
    """In the order in which the search would have gone on."""
    for depth in range(deepest, -1, -1):
        facilities, locations = path.free[depth, :, : len(path.cost) - depth]
        for k in reversed(range(path.waiting[depth])):
            location, (i, j) = current.copy(), path.children[depth, k]
            location[facilities] = UNPLACED
            location[facilities[i]] = locations[j]
            yield Node(location, float(path.bounds[depth, k]))


@kernel
def _search(
    factors: Factors, path: _Path, limits: Limits, location: Indices, best: Indices
) -> tuple[float, int, int, int]:
    """Return the threshold, the deepest level with an open node or -1, the nodes and the work."""
    size, threshold = len(path.cost), limits.threshold
    share, lines = np.empty((size, size)), np.empty((2, size, size))
    reals, wholes = np.empty((3, size)), np.empty((3, len(best)), np.int64)
    depth = nodes = work = 0
    while True:
        order, free = size - depth, path.free[depth]
        nodes, work = nodes + 1, work + order * (order + 2) * (3 + order // 8)
        _fill_shares(factors, path, depth, lines, wholes[0], share)
        gap = threshold - path.cost[depth]
        bound = _assign(share, order, gap, path.price[depth], reals, wholes)
        path.waiting[depth] = 0
        if bound < gap:
            facility_at = wholes[0]
            cost = _cost_of(factors, path, depth, facility_at)
            if cost < threshold:
                threshold = min(threshold, cost - limits.step)
                for i in range(len(best)):
                    best[i] = location[i]
                for j in range(order):
                    best[free[0, facility_at[j]]] = free[1, j]
            bound += path.cost[depth]
            if bound < threshold and order > 1:
                _branch(factors, path, depth, share, bound, threshold, reals, wholes)
        while path.waiting[depth] == 0 or path.bounds[depth, path.waiting[depth] - 1] >= threshold:
            depth -= 1
            if depth < 0:
                return threshold, depth, nodes, work
        if work > limits.work:
            return threshold, depth, nodes, work
        k = path.waiting[depth] = path.waiting[depth] - 1
        i, j = path.children[depth, k, 0], path.children[depth, k, 1]
        location[path.free[depth, 0, i]] = path.free[depth, 1, j]
        _descend(factors, path, depth, i, j)
        depth += 1


@kernel
def _fill_shares(
    factors: Factors, path: _Path, depth: int, lines: Floats, is_free: Indices, share: Floats
) -> None:
    order = len(share) - depth
    for side in range(2):
        is_free[:] = 0
        for i in range(order):
            is_free[path.free[depth, side, i]] = 1
        for i in range(order):
            line, count = path.free[depth, side, i], 0
            for k in range(len(is_free) - 1):
                other = factors.order[side, line, k]
                lines[side, i, count] = factors.matrix[side, line, other]
                count += is_free[other]
    for i in range(order):
        for j in range(order):
            total = path.linear[depth, i, j]
            if total < np.inf:
                for k in range(order - 1):
                    total += lines[0, i, k] * lines[1, j, k]
            share[i, j] = total


@kernel
def _assign(
    share: Floats, order: int, enough: float, price: Floats, reals: Floats, wholes: Indices
) -> float:
    """The least assignment by shortest augmenting paths, or the first bound that is `enough`.

    In the first case the shares become reduced costs, and wholes[0] has the row of each column.
    """
    potential, distance, reached_at = reals[0], reals[1], reals[2]
    row_of, came_from, is_matched = wholes[0], wholes[1], wholes[2]
    bound = 0.0
    for i in range(order):
        least = np.inf
        for j in range(order):
            least = min(least, share[i, j] - price[j])
        potential[i], is_matched[i], bound = least, 0, bound + least + price[i]
    for j in range(order):
        if bound >= enough:
            return bound
        least, row_of[j], row = np.inf, -1, 0
        for i in range(order):
            if share[i, j] - potential[i] - price[j] < least:
                least, row = share[i, j] - potential[i] - price[j], i
        price[j], bound = price[j] + least, bound + least
        if not is_matched[row]:
            row_of[j], is_matched[row] = row, 1
    for root in range(order):
        if bound >= enough:
            return bound
        if is_matched[root]:
            continue
        for j in range(order):
            distance[j] = reached_at[j] = np.inf
        i, column, length = root, -1, 0.0
        while i >= 0:
            offset, nearest, length = length - potential[i], -1, np.inf
            for j in range(order):
                if reached_at[j] == np.inf:
                    if offset + share[i, j] - price[j] < distance[j]:
                        distance[j], came_from[j] = offset + share[i, j] - price[j], column
                    if distance[j] < length:
                        nearest, length = j, distance[j]
            if bound + length >= enough:
                return bound + length
            i, column, reached_at[nearest] = row_of[nearest], nearest, length
        for j in range(order):
            if reached_at[j] < length:
                price[j] -= length - reached_at[j]
                potential[row_of[j]] += length - reached_at[j]
        potential[root], bound = potential[root] + length, bound + length
        while column >= 0:
            row_of[column] = root if came_from[column] < 0 else row_of[came_from[column]]
            column = came_from[column]
    for i in range(order):
        for j in range(order):
            share[i, j] -= potential[i] + price[j]
    return bound


@kernel
def _cost_of(factors: Factors, path: _Path, depth: int, facility_at: Indices) -> float:
    order, free, cost = len(path.cost) - depth, path.free[depth], path.cost[depth]
    for j in range(order):
        facility = free[0, facility_at[j]]
        cost += path.linear[depth, facility_at[j], j]
        for k in range(order):
            flow = factors.matrix[0, facility, free[0, facility_at[k]]] * (k != j)
            cost += flow * factors.matrix[1, free[1, j], free[1, k]]
    return cost


@kernel
def _branch(
    factors: Factors,
    path: _Path,
    depth: int,
    reduced: Floats,
    bound: float,
    threshold: float,
    effort: Floats,
    is_first: Indices,
) -> None:
    """List the cells of the line that leaves the least gap in all. Of twins, one will do."""
    order, free, gap = len(path.cost) - depth, path.free[depth], threshold - bound
    for side in range(2):
        for i in range(order):
            effort[side, i], is_first[side, i] = 0.0, 1
            for k in range(i):
                if factors.twin[side, free[side, i]] == factors.twin[side, free[side, k]]:
                    is_first[side, i] = 0
    for i in range(order):
        for j in range(order):
            left = max(0.0, 1 - reduced[i, j] / gap)
            effort[0, i] += left * left * is_first[1, j]
            effort[1, j] += left * left * is_first[0, i]
            if reduced[i, j] >= gap:
                path.linear[depth, i, j] = np.inf
    side = line = count = 0
    for own in range(2):
        for i in range(order):
            if effort[own, i] < effort[side, line]:
                side, line = own, i
    children, bounds = path.children[depth], path.bounds[depth]
    for other in range(order):
        i, j = (line, other) if side == 0 else (other, line)
        if is_first[1 - side, other] and reduced[i, j] < gap:
            k, count = count, count + 1
            while k > 0 and bounds[k - 1] < bound + reduced[i, j]:
                children[k, 0], children[k, 1] = children[k - 1, 0], children[k - 1, 1]
                bounds[k], k = bounds[k - 1], k - 1
            children[k, 0], children[k, 1], bounds[k] = i, j, bound + reduced[i, j]
    path.waiting[depth] = count


@kernel
def _descend(factors: Factors, path: _Path, depth: int, row: int, column: int) -> None:
    order, free, matrix = len(path.cost) - depth - 1, path.free, factors.matrix
    facility, location, below = free[depth, 0, row], free[depth, 1, column], depth + 1
    path.cost[below] = path.cost[depth] + path.linear[depth, row, column]
    for k in range(order):
        free[below, 0, k] = free[depth, 0, k + (k >= row)]
        free[below, 1, k] = free[depth, 1, k + (k >= column)]
        path.price[below, k] = path.price[depth, k + (k >= column)]
    for i in range(order):
        forth, back = matrix[0, facility, free[below, 0, i]], matrix[0, free[below, 0, i], facility]
        for j in range(order):
            path.linear[below, i, j] = (
                path.linear[depth, i + (i >= row), j + (j >= column)]
                + forth * matrix[1, location, free[below, 1, j]]
                + back * matrix[1, free[below, 1, j], location]
            )
