"""Lagrangian ascent on priced rows, by the volume algorithm of Barahona and Anbil.

For any prices p >= 0, the cheapest point of the structure under the costs c + A'p, less p'b, is a
bound. The steps follow the violation of a running average of those points, which also serves as
the solution of the relaxation.
"""

from typing import NamedTuple

import numpy as np

from qubo_mip.conflicts.propagation import propagate
from qubo_mip.conflicts.record import Core
from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.adjacency import Graph
from qubo_mip.mip.program import RowArrays
from qubo_mip.structures.base import Shape
from qubo_mip.structures.operations import PENDING, penalties, relax, restrict
from qubo_mip.structures.record import NOISE

_SLACK_OF_A_DORMANT_ROW = 0.4


class Schedule(NamedTuple):
    steps: int
    stride: float
    """The first step, as a share of the one that would reach the target if all were linear."""
    reach: float
    """The target lies at the cutoff, but no further than this above the bound."""
    weight: float
    """Of the newest point in the average."""
    patience: int
    """After this many steps without gain, the stride shrinks."""


@kernel
def ascend(
    core: Core,
    rows: RowArrays,
    partial: Bits,
    price: Floats,
    average: Floats,
    cutoff: float,
    schedule: Schedule,
    solution: Bits,
) -> tuple[float, float, float]:
    """Improve `price` and `average`, and fix in `partial` what the cutoff rules out.

    Return (a safe bound, the cost of the point written to `solution` or infinity, the stride).
    """
    if not propagate(core.shape, core.graph, partial):
        return np.inf, np.inf, schedule.stride
    free, constant = np.empty(len(partial), np.int64), core.constant
    whole_point, size = np.empty(len(partial)), 0
    for e in range(len(partial)):
        constant += core.cost[e] * (partial[e] == 1)
        solution[e] = whole_point[e] = partial[e] == 1
        if partial[e] == FREE:
            free[size], size = e, size + 1
    if size == 0:
        return np.inf, constant, schedule.stride
    free, shape = free[:size], restrict(core.shape, partial)
    live, local = _live_rows(rows, partial, price, average)
    base, cost, x = _gather(core.cost, free), np.empty(size), np.empty(size)
    mean, best_price = _gather(average, free), _gather(price, live)
    trial = best_price.copy()
    excess = np.empty(len(live))
    direction = np.empty(len(live))
    _excess(local, mean, direction)

    best, found, stride, failures = -np.inf, np.inf, schedule.stride, 0
    for _ in range(schedule.steps):
        bound = constant + _priced_minimum(shape, base, local, trial, cost, x)
        if bound >= cutoff:
            return bound, found, stride
        if _excess(local, x, excess):
            plain = constant + _dot(base, x)
            if plain < found and _dot(x, x) == x.sum():
                for k in range(size):
                    whole_point[free[k]] = x[k]
                if _excess(rows, whole_point, np.empty(len(price))):
                    found = plain
                    for k in range(size):
                        solution[free[k]] = x[k] > 0
        if bound > best:
            stride *= 1.1 if _dot(excess, direction) >= 0 else 1.0
            best, failures, best_price, trial = bound, 0, trial, best_price
        else:
            failures += 1
            stride *= 0.66 if failures % schedule.patience == 0 else 1.0

        for k in range(size):
            mean[k] += schedule.weight * (x[k] - mean[k])
        norm = 0.0
        for r in range(len(live)):
            direction[r] += schedule.weight * (excess[r] - direction[r])
            norm += direction[r] ** 2 if direction[r] > 0 or best_price[r] > 0 else 0.0
        length = stride * min(1.2 * (min(cutoff, found) - best), schedule.reach) / max(norm, 0.1)
        for r in range(len(live)):
            trial[r] = max(0.0, best_price[r] + length * direction[r])
        if len(live) == 0:
            break

    for r in range(len(live)):
        price[live[r]] = best_price[r]
    _priced_minimum(shape, base, local, best_price, cost, x)
    penalty = np.empty(size)
    penalties(shape, cost, x, penalty)
    for k in range(size):
        average[free[k]] = mean[k]
    _fix_by_penalties(core.graph, free, x, penalty, cutoff - best, partial)
    return best if propagate(core.shape, core.graph, partial) else np.inf, found, stride


@kernel
def _live_rows(
    rows: RowArrays, partial: Bits, price: Floats, average: Floats
) -> tuple[Indices, RowArrays]:
    """The rows that can still be violated, and that have a price or little slack at the average."""
    number, size = np.empty(len(partial), np.int64), 0
    for e in range(len(partial)):
        number[e], size = size, size + (partial[e] == FREE)
    live = np.empty(len(price), np.int64)
    start = np.zeros(len(price) + 1, np.uint32)
    column, value = np.empty(len(rows.column), np.uint32), np.empty(len(rows.column))
    limit, count = np.empty(len(price)), 0
    for r in range(len(price)):
        end, room, most, usual = np.int64(start[count]), rows.limit[r], 0.0, 0.0
        for k in range(rows.start[r], rows.start[r + 1]):
            if partial[rows.column[k]] == FREE:
                column[end], value[end], end = number[rows.column[k]], rows.value[k], end + 1
                most += max(rows.value[k], 0.0)
                usual += rows.value[k] * average[rows.column[k]]
            else:
                room -= rows.value[k] * partial[rows.column[k]]
        if most > room and (price[r] > 0 or usual > room - _SLACK_OF_A_DORMANT_ROW):
            live[count], limit[count], start[count + 1], count = r, room, end, count + 1
        else:
            price[r] = 0.0
    return live[:count], RowArrays(start[: count + 1], column, value, limit[:count])


@kernel
def _priced_minimum(
    shape: Shape, base: Floats, rows: RowArrays, price: Floats, cost: Floats, x: Floats
) -> float:
    paid = magnitude = 0.0
    for k in range(len(base)):
        cost[k] = base[k]
        magnitude += abs(base[k])
    for r in range(len(price)):
        if price[r] > 0:
            paid += price[r] * rows.limit[r]
            magnitude += price[r] * (abs(rows.limit[r]) + rows.start[r + 1] - rows.start[r])
            for k in range(rows.start[r], rows.start[r + 1]):
                cost[rows.column[k]] += price[r] * rows.value[k]
    return relax(shape, cost, x) - paid - NOISE * magnitude


@kernel
def _excess(rows: RowArrays, x: Floats, excess: Floats) -> bool:
    """Write by how much x exceeds each row, and return whether it satisfies all."""
    worst = 0.0
    for r in range(len(excess)):
        total = -rows.limit[r]
        for k in range(rows.start[r], rows.start[r + 1]):
            total += rows.value[k] * x[rows.column[k]]
        excess[r], worst = total, max(worst, total)
    return worst == 0


@kernel
def _fix_by_penalties(
    graph: Graph, free: Indices, x: Floats, penalty: Floats, gap: float, partial: Bits
) -> None:
    """Choosing an element costs its own penalty, and also those of the neighbours that it ousts."""
    ousting = np.zeros(len(partial))
    for k in range(len(free)):
        for entry in range(graph.start[free[k]], graph.start[free[k] + 1] if x[k] == 1 else 0):
            ousting[graph.neighbour[entry]] += penalty[k]
    for k in range(len(free)):
        if x[k] == 1 and penalty[k] >= gap:
            partial[free[k]] = PENDING
        elif ousting[free[k]] >= gap or penalty[k] >= gap:
            partial[free[k]] = 0


@kernel
def _gather(values: Floats, places: Indices) -> Floats:
    gathered = np.empty(len(places))
    for k in range(len(places)):
        gathered[k] = values[places[k]]
    return gathered


@kernel
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for k in range(len(left)):
        total += left[k] * right[k]
    return total
