"""The operations of a structure, for assignments."""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.kernels import implements, kernel
from qubo_mip.structures import operations
from qubo_mip.structures.operations import CHANGED, FAILED, NOTHING, PENDING, SETTLED


class AssignmentShape(NamedTuple):
    order: int
    width: int
    """The number of columns. If it exceeds the order, a column may stay empty."""
    row: Indices
    column: Indices
    start: Indices
    """The cells of row i are start[i] : start[i + 1]."""
    price: Floats
    """The dual value of each column, from the last `relax`."""
    matched: Indices
    """The cell of each column in the last `relax`, or -1."""


@kernel
def assignment_shape(order: int, width: int, row: Indices, column: Indices) -> AssignmentShape:
    start = np.zeros(order + 1, np.int64)
    for i in row:
        start[i + 1] += 1
    for i in range(order):
        start[i + 1] += start[i]
    return AssignmentShape(order, width, row, column, start, np.zeros(width), np.full(width, -1))


@kernel
def _needed_lines(shape: AssignmentShape) -> int:
    """The rows and then the columns are the lines. So many of them, from the first, need a cell."""
    return 2 * shape.order if shape.width == shape.order else shape.order


@kernel
def _count(shape: AssignmentShape, partial: Bits, value: int) -> Indices:
    """How many cells have the value, in each row and then in each column."""
    count = np.zeros(shape.order + shape.width, np.int64)
    for cell in range(len(partial)):
        if partial[cell] == value:
            count[shape.row[cell]] += 1
            count[shape.order + shape.column[cell]] += 1
    return count


@implements(operations.narrow, AssignmentShape)
def _narrow(shape: AssignmentShape, partial: Bits) -> int:
    """Clear the lines of chosen cells, choose the last cell of a line, and look for a matching."""
    chosen = _count(shape, partial, 1)
    for cell in range(len(partial)):
        taken = chosen[shape.row[cell]] + chosen[shape.order + shape.column[cell]]
        if partial[cell] == FREE and taken:
            partial[cell] = 0
    free = _count(shape, partial, FREE)
    for line in range(_needed_lines(shape), len(free)):
        free[line] = 2  # a column that may stay empty forces nothing
    for line in range(len(free)):
        if chosen[line] > 1 or chosen[line] + free[line] == 0:
            return FAILED
    outcome = SETTLED
    for cell in range(len(partial)):
        fewest = min(free[shape.row[cell]], free[shape.order + shape.column[cell]])
        if partial[cell] == FREE and fewest == 1:
            partial[cell], outcome = PENDING, CHANGED
    return outcome if outcome == CHANGED or _can_match(shape, partial) else FAILED


@kernel
def _can_match(shape: AssignmentShape, partial: Bits) -> bool:
    order, width = shape.order, shape.width
    row_of, column_of = np.full(width, -1), np.full(order, -1)
    seen_in, came_from, queue = np.full(width, -1), np.full(width, -1), np.full(order, -1)
    for root in range(order):
        queue[0], done, queued, end = root, 0, 1, -1
        while done < queued and end < 0:
            i, done = queue[done], done + 1
            for cell in range(shape.start[i], shape.start[i + 1]):
                j = shape.column[cell]
                if partial[cell] != 0 and seen_in[j] != root:
                    seen_in[j], came_from[j] = root, i
                    if row_of[j] < 0:
                        end = j
                        break
                    queue[queued], queued = row_of[j], queued + 1
        if end < 0:
            return False
        while end >= 0:
            i = came_from[end]
            row_of[end] = i
            column_of[i], end = end, column_of[i]
    return True


@implements(operations.demand, AssignmentShape)
def _demand(shape: AssignmentShape, partial: Bits, found: Indices) -> int:
    """The free cells of the open row or column that has fewest."""
    free, tightest, size = _count(shape, partial, FREE), -1, 0
    for line in range(_needed_lines(shape)):
        if free[line] > 0 and (tightest < 0 or free[line] < free[tightest]):
            tightest = line
    for cell in range(len(partial)):
        if partial[cell] == FREE and tightest in (
            shape.row[cell],
            shape.order + shape.column[cell],
        ):
            found[size], size = cell, size + 1
    return size


@implements(operations.restrict, AssignmentShape)
def _restrict(shape: AssignmentShape, partial: Bits) -> AssignmentShape:
    chosen, number = _count(shape, partial, 1), np.empty(shape.order + shape.width, np.int64)
    order = width = 0
    for line in range(shape.order):
        number[line], order = order, order + (chosen[line] == 0)
    for line in range(shape.order, len(number)):
        number[line], width = width, width + (chosen[line] == 0)
    row = np.empty(len(partial), np.int64)
    column = np.empty(len(partial), np.int64)
    size = 0
    for cell in range(len(partial)):
        if partial[cell] == FREE:
            row[size] = number[shape.row[cell]]
            column[size] = number[shape.order + shape.column[cell]]
            size += 1
    return assignment_shape(order, width, row[:size], column[:size])


@implements(operations.relax, AssignmentShape)
def _relax(shape: AssignmentShape, cost: Floats, x: Floats) -> float:
    """Shortest augmenting paths, from those cells of the last answer that are still tight.

    With spare columns, the dual needs prices of at most 0, and of 0 on the empty columns. The last
    answer does not keep to that, so the search starts afresh.
    """
    price, matched, has_spare = shape.price, shape.matched, shape.width > shape.order
    cell_of = np.full(shape.order, -1)
    for j in range(shape.width):
        if has_spare:
            price[j], matched[j] = 0.0, -1
        cell = matched[j]
        if cell >= 0 and cost[cell] - price[j] <= _row_minimum(shape, cost, shape.row[cell]):
            cell_of[shape.row[cell]] = cell
        else:
            matched[j] = -1
    for i in range(shape.order):
        if cell_of[i] < 0 and not _augment(shape, cost, i, cell_of):
            return np.inf
    for j in range(shape.width if has_spare else 0):
        price[j] = min(price[j], 0.0)
    for cell in range(len(x)):
        x[cell] = 0.0
    # The dual value is a bound whatever rounding has done to the paths.
    total = 0.0
    for i in range(shape.order):
        x[cell_of[i]] = 1.0
        total += _row_minimum(shape, cost, i) + price[shape.column[cell_of[i]]]
    return total


@kernel
def _row_minimum(shape: AssignmentShape, cost: Floats, i: int) -> float:
    lowest = np.inf
    for cell in range(shape.start[i], shape.start[i + 1]):
        lowest = min(lowest, cost[cell] - shape.price[shape.column[cell]])
    return lowest


@kernel
def _augment(shape: AssignmentShape, cost: Floats, root: int, cell_of: Indices) -> bool:
    width, price, matched = shape.width, shape.price, shape.matched
    distance, came_by = np.full(width, np.inf), np.full(width, -1)
    settled = np.zeros(width, np.bool_)
    i, base = root, 0.0
    while True:
        for cell in range(shape.start[i], shape.start[i + 1]):
            j = shape.column[cell]
            if not settled[j] and base + cost[cell] - price[j] < distance[j]:
                distance[j], came_by[j] = base + cost[cell] - price[j], cell
        nearest, reach = -1, np.inf
        for j in range(width):
            if not settled[j] and (
                distance[j] < reach or (distance[j] == reach and matched[j] < 0)
            ):
                nearest, reach = j, distance[j]
        if reach == np.inf:
            return False
        if matched[nearest] < 0:
            break
        settled[nearest], i = True, shape.row[matched[nearest]]
        base = reach - cost[matched[nearest]] + price[nearest]
    for j in range(width):
        if settled[j]:
            price[j] += distance[j] - reach
    while nearest >= 0:
        cell = matched[nearest] = came_by[nearest]
        former, cell_of[shape.row[cell]] = cell_of[shape.row[cell]], cell
        nearest = -1 if former < 0 else shape.column[former]
    return True


@implements(operations.penalties, AssignmentShape)
def _penalties(shape: AssignmentShape, cost: Floats, x: Floats, found: Floats) -> None:
    """The reduced cost; for a chosen cell, the least among the others in its row."""
    for i in range(shape.order):
        lowest, second = _row_minimum(shape, cost, i), np.inf
        for cell in range(shape.start[i], shape.start[i + 1]):
            found[cell] = cost[cell] - shape.price[shape.column[cell]] - lowest
            second = second if x[cell] else min(second, found[cell])
        for cell in range(shape.start[i], shape.start[i + 1]):
            found[cell] = second if x[cell] else found[cell]


@implements(operations.exchanges, AssignmentShape)
def _exchanges(shape: AssignmentShape, x: Bits, offset: int, moves: Indices) -> int:
    """Two rows trade their columns, or one moves to an empty column."""
    order, width, count = shape.order, shape.width, 0
    cell_at, in_row, in_column = np.full((order, width), -1), np.full(order, -1), np.full(width, -1)
    for cell in range(len(x)):
        cell_at[shape.row[cell], shape.column[cell]] = cell
        if x[cell]:
            in_row[shape.row[cell]] = in_column[shape.column[cell]] = cell
    for turn in range(len(x)):
        cell = (turn + offset) % len(x)
        own, other = in_row[shape.row[cell]], in_column[shape.column[cell]]
        partner = NOTHING if other == NOTHING else cell_at[shape.row[other], shape.column[own]]
        if (partner > cell or other == NOTHING) and count < len(moves):
            moves[count, 0], moves[count, 1], moves[count, 2], moves[count, 3] = (
                cell, partner, own, other,
            )  # fmt: skip
            count += 1
    return count
