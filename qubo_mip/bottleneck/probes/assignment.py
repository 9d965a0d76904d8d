"""Forward checking for assignments, with each row's remaining columns as a bitset."""

from typing import NamedTuple

import numpy as np

from qubo_mip.bottleneck.problem import BottleneckData, ProductBottleneckData
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.bits import bit_count, lowest_bit, packed
from qubo_mip.core.kernels import kernel
from qubo_mip.structures.pair_costs import PairCosts

_WORK = 6_000_000
_MOST_WORDS_OF_DOMAINS = 30_000_000
_MOST_REMEMBERED_WORDS = 8_000_000
_LARGEST_DIVIDED = 100
"""In a larger one, placing again the rows that a node has placed would take too long."""


def has_room(order: int, width: int) -> bool:
    """Whether the domains of all depths fit in memory: up to about 1,200 rows and columns."""
    return order**2 * (width // 64 + 1) <= _MOST_WORDS_OF_DOMAINS


class _Fits(NamedTuple):
    """For a cell and each row, the columns that can go with the cell; worked out on first use."""

    cell: Indices
    """By row and column; -1 where there is none."""
    owner: Indices
    """The cell that each slot holds, or -1. The number of slots is a power of two."""
    columns: Indices
    """By slot, and then like a domain."""


class AssignmentProbe:
    """A domain holds the words of the first row's columns, then those of the second, and so on."""

    def __init__(self, problem: BottleneckData, threshold: float) -> None:
        self._costs, order = problem.pair_costs, problem.structure.cardinality or 0
        self._row, self._column = problem.structure.exclusive_groups()[:2]
        cell = np.full((order, self._column.max(initial=0) + 1), -1)
        cell[self._row, self._column] = np.arange(len(self._row))
        self._words = cell.shape[1] // 64 + 1
        length = order * self._words
        slots = 1 << min(len(self._row), _MOST_REMEMBERED_WORDS // length).bit_length()
        self._fits = _Fits(cell, np.empty(slots, np.int64), np.empty((slots, length), np.int64))
        self._domain = np.empty((order + 1, length), np.int64)
        self._domain[0] = -1
        self._rows, self._cell_at = _first_rows(problem, threshold), np.zeros(order, np.int64)
        self._depth = self.nodes = 0
        self.finished, self.is_divisible = False, cell.shape[1] <= _LARGEST_DIVIDED
        self.tighten(threshold)

    def tighten(self, threshold: float) -> None:
        self._threshold, fits = float(threshold), self._fits
        fits.owner[:] = -1
        usable = np.zeros(fits.cell.shape, np.bool_)
        usable[self._row, self._column] = self._costs.diagonal() <= threshold
        self._usable, allowed = packed(usable).ravel(), packed(usable)
        for depth in range(self._depth + 1):
            self._domain[depth] &= allowed.ravel()
            if depth == self._depth:
                break
            e = int(self._cell_at[depth])
            row, column = self._row[e], self._column[e]
            if not allowed[row, column >> 6] >> (column & 63) & 1:
                self._depth = depth
                break
            _remember(self._costs, self._threshold, fits, e, column)
            allowed &= fits.columns[e % len(fits.owner)].reshape(allowed.shape)

    def whole(self) -> Indices:
        return np.full(self._domain.shape[1], -1)

    def move_to(self, domain: Indices) -> None:
        self._domain[0], self._depth, self.finished = domain & self._usable, 0, False

    def remainder(self) -> list[Indices]:
        """A row that has been placed keeps just its column."""
        cells, order = self._cell_at[: self._depth], len(self._rows)
        placed = packed(self._column[cells][:, None] == np.arange(self._fits.cell.shape[1]))
        domains = self._domain[: self._depth + 1].reshape(-1, order, self._words).copy()
        for depth, row in enumerate(self._row[cells].tolist()):
            domains[depth + 1 :, row] = placed[depth]
        is_alive = np.all(np.any(domains, axis=2), axis=1)
        return [own.ravel() for own in domains[is_alive][::-1]]

    def advance(self) -> Bits | None:
        self._depth, nodes = _descend(
            self._costs, self._threshold, self._fits, self._domain, self._rows, self._cell_at,
            self._depth, None if self._words == 1 else self._words, _WORK,
        )  # fmt: skip
        self.nodes, self.finished = self.nodes + nodes, self._depth < 0
        if self._depth < len(self._rows):
            return None
        self._depth -= 1
        return np.bincount(self._cell_at, minlength=len(self._row)).astype(np.int8)


def _first_rows(problem: BottleneckData, threshold: float) -> Indices:
    """Facilities with many flows that can pass the threshold come first; the rest fit anywhere."""
    if not isinstance(problem, ProductBottleneckData):
        return np.arange(problem.structure.cardinality or 0)
    flows, _, distances, _ = problem.pair_costs
    can_pass = np.maximum(flows * distances.min(), flows * distances.max()) > threshold
    return np.argsort(-(can_pass | can_pass.T).sum(axis=1), kind="stable")


@kernel
def _remember(costs: PairCosts, threshold: float, fits: _Fits, e: int, taken: int) -> None:
    """Fill the slot of the cell e, whose column is `taken`."""
    (order, width), slot = fits.cell.shape, e & (len(fits.owner) - 1)
    i, j, words = costs.of_left[e], costs.of_right[e], width // 64 + 1
    fits.owner[slot] = e
    for row in range(order):
        for word in range(words):
            columns = 0
            for column in range(64 * word, min(64 * word + 64, width)):
                f = fits.cell[row, column]
                if f >= 0 and column != taken:
                    k, m = costs.of_left[f], costs.of_right[f]
                    level = max(
                        costs.left[i, k] * costs.right[j, m], costs.left[k, i] * costs.right[m, j]
                    )
                    columns |= int(level <= threshold) << (column & 63)
            fits.columns[slot, row * words + word] = columns


@kernel
def _descend(
    costs: PairCosts,
    threshold: float,
    fits: _Fits,
    domain: Indices,
    rows: Indices,
    cell_at: Indices,
    depth: int,
    several_words: int | None,
    most_work: int,
) -> tuple[int, int]:
    """The open rows are rows[depth:]. Return (depth, nodes); full depth means a solution.

    With None for one word a row, numba compiles a version without the loops over words.
    """
    words = 1 if several_words is None else several_words
    order, nodes, work = len(rows), 0, 0
    cell, owner, fitting = fits
    while 0 <= depth < order and work < most_work:
        work += 8 + (order - depth) * words
        place, fewest, reached, forced, forced_word = depth, 64 * words, 0, 0, 0
        for word in range(words):
            once = twice = 0
            for k in range(depth, order):
                columns = domain[depth, rows[k] * words + word]
                once, twice = once | columns, twice | (once & columns)
                if word == 0:
                    count = bit_count(columns)
                    for later in range(1, words):
                        count += bit_count(domain[depth, rows[k] * words + later])
                    if count < fewest:
                        place, fewest = k, count
            reached += bit_count(once)
            if once != twice:  # the columns that only one row can still take
                forced, forced_word = once & ~twice, word
        if fewest == 0 or reached < order - depth:
            depth -= 1
            continue
        if fewest > 1 and forced and reached == order - depth:  # no column is spare
            word, bit, place = forced_word, lowest_bit(forced), depth
            while not domain[depth, rows[place] * words + word] >> bit & 1:
                place += 1
        else:
            word = 0
            while word < words - 1 and domain[depth, rows[place] * words + word] == 0:
                word += 1
            bit = lowest_bit(domain[depth, rows[place] * words + word])
        row = rows[place]
        rows[place], rows[depth] = rows[depth], row
        domain[depth, row * words + word] &= ~(1 << bit)
        e = cell_at[depth] = cell[row, 64 * word + bit]
        slot = e & (len(owner) - 1)
        if owner[slot] != e:
            _remember(costs, threshold, fits, e, 64 * word + bit)
            work += cell.size
        alive, nodes = True, nodes + 1
        for k in range(depth + 1, order):
            left = 0
            for word in range(words):
                at = rows[k] * words + word
                columns = domain[depth + 1, at] = domain[depth, at] & fitting[slot, at]
                left |= columns
            alive &= left != 0
        depth += alive
    return depth, nodes
