"""Branch and bound for a quadratic knapsack, with the split of the pair costs held fixed.

Each item's share is then a continuous knapsack whose order never changes, so a node only moves the
break item of each (Caprara, Pisinger and Toth).
"""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.quadratic.subtrees.limits import Limits, Outcome
from qubo_mip.search.nodes import Node

_MOST_PRICES = 30


class _Items(NamedTuple):
    matrix: Floats
    weight: Indices
    order: Indices
    """Row e lists the partners of item e, those that gain most for their weight first."""
    gaining: Indices
    """How many of them gain anything."""
    rank: Indices
    """rank[f, e] is the place of f in row e of `order`."""
    transposed: Floats


class _Path(NamedTuple):
    """One row for each depth. Item e packs the free ones among its first `packed[e]` partners."""

    partial: Bits
    linear: Floats
    packed: Indices
    load: Indices
    gain: Floats
    room: Indices
    cost: Floats


def search_knapsack(
    matrix: Floats, constant: float, weight: Indices, capacity: int, limits: Limits
) -> Outcome:
    """Minimise constant + x' matrix x under positive weights."""
    size, ratio = len(weight), matrix / weight
    np.fill_diagonal(ratio, 0)
    order = np.argsort(ratio, axis=1)
    rank = np.argsort(order, axis=1).T.copy()
    items = _Items(matrix, weight, order, (ratio < 0).sum(axis=1), rank, matrix.T.copy())
    grid = size + 1, size
    path = _Path(
        np.full(grid, FREE, np.int8), np.tile(matrix.diagonal(), (size + 1, 1)),
        np.zeros(grid, np.int64), np.zeros(grid, np.int64), np.zeros(grid),
        np.full(size + 1, capacity), np.full(size + 1, constant),
    )  # fmt: skip
    best = np.full(size, FREE, np.int8)
    threshold, depth, nodes, work = _search(items, path, limits, best)
    open_nodes = [Node(partial) for partial in path.partial[: depth + 1][::-1]]
    return Outcome(None if best[0] == FREE else best, threshold, open_nodes, nodes, work)


@kernel
def _search(items: _Items, path: _Path, limits: Limits, best: Bits) -> tuple[float, int, int, int]:
    """Return the threshold, the depth of the last open node or -1, the nodes and the work."""
    size, threshold = len(best), limits.threshold
    free, share, weight = np.empty(size, np.int64), np.empty(size), np.empty(size)
    depth = nodes = work = 0
    while depth >= 0 and work <= limits.work:
        count = _fill_shares(items, path, depth, free, share, weight)
        nodes, work = nodes + 1, work + size + 8 * count
        gap, room = threshold - path.cost[depth], path.room[depth]
        if gap > 0:  # with nothing more packed, it is a solution
            threshold, gap = path.cost[depth] - limits.step, -limits.step
            for e in range(size):
                best[e] = path.partial[depth, e] == 1
        bound, price = _priced_bound(share[:count], weight[:count], room, gap)
        if bound >= gap or count == 0:
            depth -= 1
            continue
        chosen, highest, forced = -1, -np.inf, 0
        for k in range(count):
            reduced = share[k] + price * weight[k]
            if abs(reduced) >= gap - bound:
                _fix(items, path, depth, free[k], reduced < 0)
                forced += reduced < 0
            elif -reduced > highest:
                chosen, highest = free[k], -reduced
        if path.room[depth] < 0:
            depth -= 1
        elif chosen >= 0 and not forced:
            _copy_down(path, depth)
            _fix(items, path, depth, chosen, False)
            depth += 1
            _fix(items, path, depth, chosen, True)
    return threshold, depth, nodes, work


@kernel
def _fill_shares(
    items: _Items, path: _Path, depth: int, free: Indices, share: Floats, weight: Floats
) -> int:
    """List the free items that fit, with their shares and weights; return how many there are."""
    partial, count = path.partial[depth], 0
    for e in range(len(partial)):
        if partial[e] == FREE and items.weight[e] > path.room[depth]:
            _fix(items, path, depth, e, False)
    for e in range(len(partial)):
        if partial[e] != FREE:
            continue
        room, part = path.room[depth] - items.weight[e], 0.0
        k, load, gain = path.packed[depth, e], path.load[depth, e], path.gain[depth, e]
        while load > room:
            k -= 1
            f = items.order[e, k]
            if partial[f] == FREE:
                load, gain = load - items.weight[f], gain - items.matrix[e, f]
        while k < items.gaining[e]:
            f = items.order[e, k]
            if partial[f] == FREE:
                if load + items.weight[f] > room:
                    part = items.matrix[e, f] * (room - load) / items.weight[f]
                    break
                load, gain = load + items.weight[f], gain + items.matrix[e, f]
            k += 1
        path.packed[depth, e], path.load[depth, e], path.gain[depth, e] = k, load, gain
        free[count], weight[count] = e, items.weight[e]
        share[count], count = path.linear[depth, e] + gain + part, count + 1
    return count


@kernel
def _priced_bound(share: Floats, weight: Floats, room: int, enough: float) -> tuple[float, float]:
    """Dantzig's bound and its price, by intersecting tangents. Any price gives a valid bound."""
    price, low_gain, low_load, high_gain, high_load = 0.0, 0.0, 0.0, 0.0, 0.0
    for _ in range(_MOST_PRICES):
        gain = load = 0.0
        for k in range(len(share)):
            is_taken = share[k] + price * weight[k] < 0
            gain, load = gain + share[k] * is_taken, load + weight[k] * is_taken
        bound = gain + price * (load - room)
        if bound >= enough or load in (low_load, high_load) or (price == 0 and load <= room):
            return bound, price
        if load > room:
            low_gain, low_load = gain, load
        else:
            high_gain, high_load = gain, load
        used, price = price, max(0.0, (high_gain - low_gain) / (low_load - high_load))
    return bound, used


@kernel
def _fix(items: _Items, path: _Path, depth: int, f: int, is_chosen: bool) -> None:
    path.partial[depth, f] = is_chosen
    rank, cost, weight = items.rank[f], items.transposed[f], items.weight[f]
    packed, load, gain = path.packed[depth], path.load[depth], path.gain[depth]
    for e in range(len(rank)):
        is_packed = rank[e] < packed[e]
        load[e] -= weight * is_packed
        gain[e] -= cost[e] * is_packed
    if is_chosen:
        linear, own = path.linear[depth], items.matrix[f]
        path.cost[depth] += linear[f]
        path.room[depth] -= weight
        for e in range(len(rank)):
            linear[e] += cost[e] + own[e]


@kernel
def _copy_down(path: _Path, depth: int) -> None:
    below = depth + 1
    path.room[below], path.cost[below] = path.room[depth], path.cost[depth]
    for e in range(path.partial.shape[1]):
        path.partial[below, e], path.linear[below, e] = (
            path.partial[depth, e],
            path.linear[depth, e],
        )
    for e in range(path.partial.shape[1]):
        path.packed[below, e], path.load[below, e] = path.packed[depth, e], path.load[depth, e]
        path.gain[below, e] = path.gain[depth, e]
