"""Independent sets of at least a given weight, by branch and bound on bitsets.

An independent set has at most one vertex of a clique. So if cliques, each with a price, cover the
weight of some vertices for less than is needed, the set must use one of the others. A vertex's
weight may be split among several cliques.
"""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices, Mask
from qubo_mip.core.bits import lowest_bit, packed
from qubo_mip.core.kernels import kernel

_WORK = 4_000_000


class _Stack(NamedTuple):
    """One entry a depth."""

    candidates: Indices
    branches: Indices
    left: Indices
    """How many branches are left; -1 before they are found. The next in line has been chosen."""
    need: Indices


class HeavySetSearch:
    def __init__(self, adjacent: Mask, weights: Indices, need: int, may_rise: bool = False) -> None:
        """A vertex with a loop is in no set. The need must be positive."""
        size = len(weights)
        self._order = branching_order(adjacent, weights)
        self._weights = weights[self._order]
        fewest = int(np.searchsorted(np.cumsum(np.sort(weights[weights > 0])), need))
        depths = 2 + (size if may_rise else min(size, fewest))
        everyone = np.tile(packed(self._weights > 0), (depths, 1))
        branches = np.zeros((depths, size), np.int64)
        self._stack = _Stack(everyone, branches, np.full(depths, -1), np.full(depths, need))
        self._depth = self.nodes = 0
        self._need, self._is_at_a_set = need, False
        self._chosen = np.zeros(size, np.bool_)
        """Before depth 0."""
        self.add_edges(adjacent)

    @property
    def finished(self) -> bool:
        return self._depth < 0

    def add_edges(self, adjacent: Mask) -> None:
        """Go on in a graph that has all the former edges and more."""
        adjacent = self._adjacent = adjacent[np.ix_(self._order, self._order)]
        self._has_loop = adjacent.diagonal().copy()
        np.fill_diagonal(adjacent, False)
        self._neighbours = packed(adjacent)
        self._drop_neighbours()

    def _drop_neighbours(self) -> None:
        adjacent, stack = self._adjacent, self._stack
        allowed = ~(self._has_loop | adjacent[self._chosen].any(axis=0))
        if not allowed[self._chosen].all():
            self._depth = -1
        for depth in range(self._depth + 1):
            stack.candidates[depth] &= packed(allowed)
            if depth == self._depth or not allowed[stack.branches[depth, stack.left[depth]]]:
                self._depth = depth
                break
            allowed &= ~adjacent[stack.branches[depth, stack.left[depth]]]

    def raise_need(self, more: int) -> None:
        """If a set has just turned up, the search goes on with its supersets."""
        self._stack.need[:] += more
        self._need += more
        self._depth, self._is_at_a_set = self._depth + self._is_at_a_set, False

    def move_to(self, partial: Bits) -> None:
        """Begin anew, with the sets that agree with the partial assignment."""
        stack, partial = self._stack, partial[self._order]
        self._chosen, self._depth, self._is_at_a_set = partial == 1, 0, False
        stack.candidates[0], stack.left[0] = packed((partial == FREE) & (self._weights > 0)), -1
        stack.need[0] = self._need - self._weights[self._chosen].sum()
        self._drop_neighbours()

    def remainder(self) -> list[Bits]:
        return open_partials(self._order, self._chosen, *self._stack[:3], self._depth)

    def advance(self) -> Bits | None:
        """Search for a while, or until a set turns up."""
        stack = self._stack
        self._depth, nodes = _descend(self._neighbours, self._weights, stack, self._depth, _WORK)
        self.nodes += nodes
        self._is_at_a_set = bool(self._depth >= 0 and stack.need[self._depth] <= 0)
        if not self._is_at_a_set:
            return None
        x = set_on_path(self._order, self._chosen, stack.branches, stack.left, self._depth)
        self._depth -= 1
        return x


def set_on_path(order: Indices, chosen: Mask, branches: Indices, left: Indices, depth: int) -> Bits:
    x, path = np.zeros(len(order), np.int8), np.arange(depth)
    x[order[chosen]] = x[order[branches[path, left[path]]]] = 1
    return x


def open_partials(
    order: Indices, chosen: Mask, candidates: Indices, branches: Indices, left: Indices, depth: int
) -> list[Bits]:
    """One for each depth that has branches left, the deepest first."""
    is_free = np.unpackbits(candidates[: depth + 1].view(np.uint8), 1, len(order), "little")
    partials = []
    for own in np.flatnonzero(left[: depth + 1])[::-1].tolist():
        partials.append(set_on_path(order, chosen, branches, left, own))
        partials[-1][order[is_free[own] == 1]] = FREE
    return partials


def branching_order(adjacent: Mask, weights: Indices) -> Indices:
    """Last, and so branched on first, comes the vertex with the least weight to go with it."""
    company: Floats = (~adjacent).astype(np.float64) @ weights
    order = np.empty(len(weights), np.int64)
    for place in reversed(range(len(weights))):
        vertex = order[place] = company.argmin()
        company -= ~adjacent[vertex] * float(weights[vertex])
        company[vertex] = np.inf
    return order


@kernel
def _descend(
    neighbours: Indices, weights: Indices, stack: _Stack, depth: int, most_work: int
) -> tuple[int, int]:
    """Return (depth, nodes). A set is found if nothing more is needed at that depth."""
    candidates, branches, count, need = stack
    words, nodes, work = candidates.shape[1], 0, 0
    uncovered, joinable = np.empty(words, np.int64), np.empty(words, np.int64)
    residual, clique = weights.copy(), weights.copy()
    while depth >= 0 and need[depth] > 0 and work < most_work:
        if count[depth] < 0:
            for word in range(words):
                bits = uncovered[word] = candidates[depth, word]
                while bits:
                    vertex, bits = 64 * word + lowest_bit(bits), bits & (bits - 1)
                    residual[vertex] = weights[vertex]
            budget, length = need[depth] - 1, 1
            while budget > 0 and length > 0:
                price, length = budget, 0
                for word in range(words):
                    joinable[word] = uncovered[word]
                for word in range(words):
                    while joinable[word]:
                        vertex = 64 * word + lowest_bit(joinable[word])
                        clique[length], length = vertex, length + 1
                        price = min(price, residual[vertex])
                        for later in range(word, words):
                            joinable[later] &= neighbours[vertex, later]
                budget, work = budget - price, work + words * (length + 1)
                for k in range(length):
                    vertex = clique[k]
                    residual[vertex] -= price
                    uncovered[vertex >> 6] ^= int(residual[vertex] == 0) << (vertex & 63)
            count[depth], nodes = 0, nodes + 1
            for word in range(words):
                bits = uncovered[word]
                while bits:
                    branches[depth, count[depth]] = 64 * word + lowest_bit(bits)
                    bits = bits & (bits - 1)
                    count[depth] += 1
        if count[depth] == 0:
            depth -= 1
            continue
        count[depth], work = count[depth] - 1, work + words
        vertex = branches[depth, count[depth]]
        if candidates[depth, vertex >> 6] >> (vertex & 63) & 1:
            candidates[depth, vertex >> 6] ^= 1 << (vertex & 63)
            for word in range(words):
                candidates[depth + 1, word] = candidates[depth, word] & ~neighbours[vertex, word]
            depth += 1
            count[depth], need[depth] = -1, need[depth - 1] - weights[vertex]
    return depth, nodes
