"""Trying every assignment, which beats any bound on the last few rows."""

import numpy as np

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.structures.assignment.kernels import AssignmentShape

LARGEST_ORDER = 7
LARGEST_WIDTH = 63
"""The taken columns are the bits of one word."""


@kernel
def cheapest_assignment(shape: AssignmentShape, matrix: Floats) -> tuple[Bits, float]:
    """The x with the least x' matrix x, and that, up to rounding. There must be an assignment."""
    order, best = shape.order, np.zeros(len(matrix), np.int8)
    cell, cost = shape.start.copy(), np.zeros(order + 1)
    row, taken, lowest = 0, 0, np.inf
    while row >= 0:
        if row == order and cost[row] < lowest:
            lowest, best[:] = cost[row], 0
            for above in range(order):
                best[cell[above]] = 1
        if row == order or cell[row] == shape.start[row + 1]:
            cell[row], row = shape.start[row], row - 1
            if row >= 0:
                taken, cell[row] = taken ^ 1 << shape.column[cell[row]], cell[row] + 1
        elif taken >> shape.column[cell[row]] & 1:
            cell[row] += 1
        else:
            e = cell[row]
            cost[row + 1] = cost[row] + matrix[e, e]
            for above in range(row):
                cost[row + 1] += matrix[e, cell[above]] + matrix[cell[above], e]
            row, taken = row + 1, taken | 1 << shape.column[e]
    return best, lowest
