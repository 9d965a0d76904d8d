"""Forward checking for assignments, with each row's remaining columns in one word."""

import numpy as np

from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.bits import bit_count, lowest_bit
from qubo_mip.core.kernels import kernel
from qubo_mip.structures.pair_costs import PairCosts

LARGEST_ORDER = 63
_WORK = 6_000_000


class AssignmentProbe:
    def __init__(self, problem: BottleneckData, threshold: float) -> None:
        self._costs, order = problem.pair_costs, problem.structure.cardinality or 0
        self._domain = np.full((order + 1, order), 2**order - 1, np.int64)
        self._rows, self._cell_at = np.arange(order), np.zeros(order, np.int64)
        self._depth = self.nodes = 0
        self.finished = False
        self.tighten(threshold)

    def tighten(self, threshold: float) -> None:
        order, domain = len(self._rows), self._domain
        self._fits = _fitting_columns(self._costs, order, threshold)
        usable = (self._costs.diagonal() <= threshold).reshape(order, order)
        allowed = usable @ (1 << np.arange(order))
        for depth in range(self._depth + 1):
            domain[depth] &= allowed
            row, column = divmod(int(self._cell_at[min(depth, order - 1)]), order)
            if depth == self._depth or not allowed[row] >> column & 1:
                self._depth = depth
                break
            allowed &= self._fits[self._cell_at[depth]]

    def advance(self) -> Bits | None:
        order = len(self._rows)
        self._depth, nodes = _descend(
            self._fits, self._domain, self._rows, self._cell_at, self._depth
        )
        self.nodes, self.finished = self.nodes + nodes, self._depth < 0
        if self._depth < order:
            return None
        self._depth -= 1
        return np.bincount(self._cell_at, minlength=order**2).astype(np.int8)


@kernel
def _fitting_columns(costs: PairCosts, order: int, threshold: float) -> Indices:
    """For each cell and each row, the columns that can go with the cell."""
    fits = np.zeros((order * order, order), np.int64)
    for e in range(order * order):
        i, j = costs.of_left[e], costs.of_right[e]
        for row in range(order):
            for column in range(order):
                k, m = costs.of_left[row * order + column], costs.of_right[row * order + column]
                level = max(
                    costs.left[i, k] * costs.right[j, m], costs.left[k, i] * costs.right[m, j]
                )
                fits[e, row] |= int(level <= threshold) << column
            fits[e, row] &= ~(1 << e % order)
    return fits


@kernel
def _descend(
    fits: Indices, domain: Indices, rows: Indices, cell_at: Indices, depth: int
) -> tuple[int, int]:
    """The open rows are rows[depth:]. Return (depth, nodes); full depth means a solution."""
    order, nodes, work = len(rows), 0, 0
    while 0 <= depth < order and work < _WORK:
        work += 8 + order - depth
        once, twice, place, fewest = 0, 0, depth, 64
        for k in range(depth, order):
            columns = domain[depth, rows[k]]
            once, twice = once | columns, twice | (once & columns)
            if bit_count(columns) < fewest:
                place, fewest = k, bit_count(columns)
        if fewest == 0 or bit_count(once) < order - depth:
            depth -= 1
            continue
        forced = once & ~twice  # the columns that only one row can still take
        if fewest > 1 and forced:
            column, place = lowest_bit(forced), depth
            while not domain[depth, rows[place]] >> column & 1:
                place += 1
        else:
            column = lowest_bit(domain[depth, rows[place]])
        row = rows[place]
        rows[place], rows[depth] = rows[depth], row
        domain[depth, row] &= ~(1 << column)
        cell = cell_at[depth] = row * order + column
        alive, nodes = True, nodes + 1
        for k in range(depth + 1, order):
            columns = domain[depth + 1, rows[k]] = domain[depth, rows[k]] & fits[cell, rows[k]]
            alive &= columns != 0
        depth += alive
    return depth, nodes
