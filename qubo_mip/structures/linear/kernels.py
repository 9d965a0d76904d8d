"""The operations of a structure, for linear rows. `relax` keeps only the first row."""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.kernels import implements, kernel
from qubo_mip.structures import operations
from qubo_mip.structures.operations import CHANGED, FAILED, NOTHING, PENDING, SETTLED


class LinearShape(NamedTuple):
    """Row r is  sum value[k] x[column[k]] <= limit[r],  over k in start[r] : start[r + 1]."""

    start: Indices
    column: Indices
    value: Indices
    limit: Indices
    price: Floats
    """Its one entry is the dual value of the first row, from the last `relax`."""


@kernel
def _room(shape: LinearShape, partial: Bits, r: int) -> int:
    """What the chosen elements leave of the row's limit."""
    room = shape.limit[r]
    for k in range(shape.start[r], shape.start[r + 1]):
        if partial[shape.column[k]] > 0:
            room -= shape.value[k]
    return room


@implements(operations.narrow, LinearShape)
def _narrow(shape: LinearShape, partial: Bits) -> int:
    outcome = SETTLED
    for r in range(len(shape.limit)):
        room = _room(shape, partial, r)
        for k in range(shape.start[r], shape.start[r + 1]):
            if partial[shape.column[k]] == FREE:
                room -= min(shape.value[k], 0)
        if room < 0:
            return FAILED
        for k in range(shape.start[r], shape.start[r + 1]):
            if partial[shape.column[k]] == FREE and abs(shape.value[k]) > room:
                partial[shape.column[k]] = 0 if shape.value[k] > 0 else PENDING
                outcome = CHANGED
    return outcome


@implements(operations.demand, LinearShape)
def _demand(shape: LinearShape, partial: Bits, found: Indices) -> int:
    """Of the rows that the chosen elements violate, the one that fewest free elements can mend."""
    tightest, fewest = -1, len(partial) + 1
    for r in range(len(shape.limit)):
        helpers = 0
        for k in range(shape.start[r], shape.start[r + 1]):
            helpers += partial[shape.column[k]] == FREE and shape.value[k] < 0
        if helpers < fewest and _room(shape, partial, r) < 0:
            tightest, fewest = r, helpers
    size = 0
    if tightest >= 0:
        for k in range(shape.start[tightest], shape.start[tightest + 1]):
            if partial[shape.column[k]] == FREE and shape.value[k] < 0:
                found[size], size = shape.column[k], size + 1
    return size


@implements(operations.restrict, LinearShape)
def _restrict(shape: LinearShape, partial: Bits) -> LinearShape:
    number, count = np.empty(len(partial), np.int64), 0
    for element in range(len(partial)):
        number[element], count = count, count + (partial[element] == FREE)
    start, limit = shape.start.copy(), shape.limit.copy()
    column, value, size = shape.column.copy(), shape.value.copy(), 0
    for r in range(len(limit)):
        for k in range(shape.start[r], shape.start[r + 1]):
            if partial[shape.column[k]] == FREE:
                column[size], value[size], size = number[shape.column[k]], shape.value[k], size + 1
        start[r + 1], limit[r] = size, _room(shape, partial, r)
    return LinearShape(start, column[:size], value[:size], limit, np.zeros(1))


@implements(operations.relax, LinearShape)
def _relax(shape: LinearShape, cost: Floats, x: Floats) -> float:
    """Dantzig's bound: take what pays, then mend the row at the lowest price a unit."""
    total = shape.price[0] = 0.0
    for element in range(len(x)):
        x[element] = cost[element] < 0
        total += min(cost[element], 0.0)
    if len(shape.limit) == 0:
        return total
    length, room, count = shape.start[1], shape.limit[0], 0
    order, price = np.empty(length, np.int64), np.empty(length)
    for k in range(length):
        taken = x[shape.column[k]] > 0
        room -= shape.value[k] * taken
        if shape.value[k] != 0 and taken == (shape.value[k] > 0):
            order[count] = k
            price[k] = abs(cost[shape.column[k]] / shape.value[k])
            count = count + 1
    first = 0
    while room < 0 and first < count:
        end, cheaper = _cheaper_first(shape, order, price, first, count)
        if end > first and room + cheaper >= 0:
            count = end
            continue
        for k in order[first : end + 1]:
            element, share = shape.column[k], min(1.0, -room / abs(shape.value[k]))
            x[element] += share if x[element] == 0 else -share
            total += share * abs(cost[element])
            room, shape.price[0] = room + abs(shape.value[k]), price[k]
        first = end + 1
    return total if room >= 0 else np.inf


@kernel
def _cheaper_first(
    shape: LinearShape, order: Indices, price: Floats, first: int, stop: int
) -> tuple[int, int]:
    """A step of quickselect. Return the pivot's place, and the weight that stands before it."""
    middle, end, weight = (first + stop) // 2, first, 0
    pivot, order[middle] = order[middle], order[stop - 1]
    for place in range(first, stop - 1):
        k = order[place]
        # Ties go by their number, so that they too are halved.
        is_cheaper = (price[k] < price[pivot]) | ((price[k] == price[pivot]) & (k < pivot))
        order[place], order[end] = order[end], k
        end, weight = end + is_cheaper, weight + is_cheaper * abs(shape.value[k])
    order[stop - 1], order[end] = order[end], pivot
    return end, weight


@implements(operations.penalties, LinearShape)
def _penalties(shape: LinearShape, cost: Floats, x: Floats, found: Floats) -> None:
    """The reduced costs, shrunk so that their rounding cannot matter."""
    for element in range(len(x)):
        found[element] = cost[element]
    for k in range(shape.start[min(1, len(shape.limit))]):
        found[shape.column[k]] += shape.price[0] * shape.value[k]
    for element in range(len(x)):
        found[element] = abs(found[element]) * (1 - 1e-9) if x[element] in (0.0, 1.0) else 0.0


@implements(operations.exchanges, LinearShape)
def _exchanges(shape: LinearShape, x: Bits, offset: int, moves: Indices) -> int:
    """Add an element, drop one, or both, where all rows still hold."""
    size, rows, count = len(x), len(shape.limit), 0
    room, dense = shape.limit.copy(), np.zeros((size + 1, rows), np.int64)
    for r in range(rows):
        room[r] = _room(shape, x, r)
        for k in range(shape.start[r], shape.start[r + 1]):
            dense[shape.column[k], r] = shape.value[k]
    leaving = [NOTHING] + [element for element in range(size) if x[element]]
    for turn in range(size + 1):
        entering = (turn + offset) % (size + 1) - 1  # NOTHING picks the last, empty row of `dense`
        if entering != NOTHING and x[entering]:
            continue
        for out in leaving:
            if count == len(moves):
                return count
            fits = entering != out
            for r in range(rows):
                fits = fits and dense[entering, r] - dense[out, r] <= room[r]
            moves[count, 0], moves[count, 1] = entering, NOTHING
            moves[count, 2], moves[count, 3] = out, NOTHING
            count += fits
    return count
