"""Independent sets of at least a given size, with the MaxSAT reasoning of Li, Jiang and Manya.

A set takes one vertex at most from each clique. So need - 1 cliques hold too few, and the search
branches only on the vertices outside them. Such a vertex is absorbed if, once it is chosen, unit
propagation leaves some clique empty. It then becomes a clique of its own, and the cliques that
took part share a *joker*, which one of them may take in place of a vertex.
"""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Indices, Mask
from qubo_mip.core.bits import lowest_bit, packed
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.independent_set import branching_order, open_partials, set_on_path

_WORK = 3_000_000
_MOST_JOKERS = 60


class _Cliques(NamedTuple):
    """A member is a vertex, or from the number of vertices on, one clique's hold on a joker."""

    members: Indices
    length: Indices
    alive: Indices
    """How many members propagation has left."""
    clique_of: Indices
    reason: Indices
    """The clique whose choice has ruled out a member, or -1."""
    fellows: Indices
    """For a hold on a joker, the range of all the holds on it."""
    placed: Indices
    """The vertices that are in a clique and not ruled out."""
    joinable: Indices
    queue: Indices
    trail: Indices
    involved: Indices
    marked: Mask


class LargeSetSearch:
    def __init__(self, adjacent: Mask, need: int) -> None:
        size = len(adjacent)
        self._order = branching_order(adjacent, np.ones(size, np.int64))
        self._neighbours = packed(adjacent[np.ix_(self._order, self._order)])
        self._candidates = np.tile(packed(np.ones(size, np.bool_)), (size + 2, 1))
        self._branches = np.zeros((size + 2, size), np.int64)
        self._left, self._need = np.full(size + 2, -1), need
        self._depth = self.nodes = 0
        self._chosen = np.zeros(size, np.bool_)
        """Before depth 0."""
        cliques, members, words = size + 1, 8 * size, self._neighbours.shape[1]
        largest = int(adjacent.sum(axis=1).max(initial=0)) + 1 + _MOST_JOKERS

        def zeros(*shape: int) -> Indices:
            return np.zeros(shape, np.int64)

        self._cliques = _Cliques(
            zeros(cliques, largest), zeros(cliques), zeros(cliques), zeros(members),
            zeros(members) - 1, zeros(members, 2), zeros(words), zeros(words), zeros(members),
            zeros(members), zeros(members), np.zeros(cliques, np.bool_),
        )  # fmt: skip

    @property
    def finished(self) -> bool:
        return self._depth < 0

    def raise_need(self, more: int) -> None:
        self._need += more

    def move_to(self, partial: Bits) -> None:
        """Begin anew. The free vertices must have no chosen neighbour."""
        partial = partial[self._order]
        self._chosen, self._depth = partial == 1, 0
        self._candidates[0], self._left[0] = packed(partial == FREE), -1

    def remainder(self) -> list[Bits]:
        stack = self._candidates, self._branches, self._left
        return open_partials(self._order, self._chosen, *stack, self._depth)

    def advance(self) -> Bits | None:
        """Search for a while, or until a set turns up."""
        need = self._need - int(self._chosen.sum())
        self._depth, nodes = _descend(
            self._neighbours, self._candidates, self._branches, self._left, self._cliques,
            need, self._depth, _WORK,
        )  # fmt: skip
        self.nodes += nodes
        if self._depth < max(need, 0):
            return None
        return set_on_path(self._order, self._chosen, self._branches, self._left, self._depth)


@kernel
def _descend(
    neighbours: Indices,
    candidates: Indices,
    branches: Indices,
    left: Indices,
    cliques: _Cliques,
    need: int,
    depth: int,
    most_work: int,
) -> tuple[int, int]:
    nodes = work = 0
    while 0 <= depth < need and work < most_work:
        if left[depth] < 0:
            left[depth] = _find_branches(
                neighbours, candidates[depth], need - depth - 1, cliques, branches[depth]
            )
            nodes, work = nodes + 1, work + len(neighbours)
        if left[depth] == 0:
            depth -= 1
            continue
        left[depth] -= 1
        vertex = branches[depth, left[depth]]
        candidates[depth, vertex >> 6] ^= 1 << (vertex & 63)
        for word in range(candidates.shape[1]):
            candidates[depth + 1, word] = candidates[depth, word] & ~neighbours[vertex, word]
        depth += 1
        left[depth] = -1
    return depth, nodes


@kernel
def _find_branches(
    neighbours: Indices, candidates: Indices, allowed: int, cliques: _Cliques, branches: Indices
) -> int:
    members, length, alive, clique_of, reason, fellows = cliques[:6]
    placed, joinable, queue, trail, involved, marked = cliques[6:]
    size, words = neighbours.shape
    uncovered, growing, count = candidates.copy(), joinable, 0
    while count < allowed:
        length[count] = 0
        for word in range(words):
            growing[word] = uncovered[word]
        for word in range(words):
            while growing[word]:
                vertex = 64 * word + lowest_bit(growing[word])
                members[count, length[count]], clique_of[vertex] = vertex, count
                length[count] += 1
                uncovered[word] ^= 1 << (vertex & 63)
                for later in range(word, words):
                    growing[later] &= neighbours[vertex, later]
        if length[count] == 0:
            return 0
        alive[count], count = length[count], count + 1
    for word in range(words):
        placed[word] = candidates[word] & ~uncovered[word]

    found, next_joker = 0, size
    for word in range(words):
        bits = uncovered[word]
        while bits:
            vertex, bits = 64 * word + lowest_bit(bits), bits & (bits - 1)
            members[count, 0], clique_of[vertex], length[count], alive[count] = vertex, count, 1, 1
            empty, queued, done, struck = -1, 0, 0, 0
            if allowed > 0:
                queue[0], queued = count, 1
                for clique in range(count):
                    if length[clique] == 1:
                        queue[queued], queued = clique, queued + 1
            placed[word] |= 1 << (vertex & 63)
            while done < queued and empty < 0:
                clique, done, place = queue[done], done + 1, 0
                while reason[members[clique, place]] >= 0:
                    place += 1
                chosen, before = members[clique, place], struck
                if chosen < size:
                    for w in range(words):
                        hit = neighbours[chosen, w] & placed[w]
                        placed[w] ^= hit
                        while hit:
                            trail[struck] = 64 * w + lowest_bit(hit)
                            struck = struck + 1
                            hit = hit & (hit - 1)
                else:
                    for other in range(fellows[chosen, 0], fellows[chosen, 1]):
                        if other != chosen and reason[other] < 0:
                            trail[struck], struck = other, struck + 1
                for k in range(before, struck):
                    reason[trail[k]], owner = clique, clique_of[trail[k]]
                    alive[owner] -= 1
                    if alive[owner] == 1:
                        queue[queued], queued = owner, queued + 1
                    elif alive[owner] == 0 and empty < 0:
                        empty = owner
            total = 0
            if empty >= 0:
                involved[0], marked[empty], total, done = empty, True, 1, 0
                while done < total:
                    clique, done = involved[done], done + 1
                    for place in range(length[clique]):
                        cause = reason[members[clique, place]]
                        if cause >= 0 and not marked[cause]:
                            involved[total], marked[cause], total = cause, True, total + 1
            for k in range(struck):
                member = trail[k]
                reason[member] = -1
                alive[clique_of[member]] += 1
                if member < size:
                    placed[member >> 6] |= 1 << (member & 63)
            has_room = next_joker + total <= len(reason) and count - allowed < _MOST_JOKERS
            for k in range(total):
                clique, joker = involved[k], next_joker + k
                marked[clique] = False
                if has_room:
                    members[clique, length[clique]], clique_of[joker] = joker, clique
                    fellows[joker, 0], fellows[joker, 1] = next_joker, next_joker + total
                    length[clique] += 1
                    alive[clique] += 1
            if total > 0 and has_room:
                next_joker, count = next_joker + total, count + 1
            else:
                placed[word] ^= 1 << (vertex & 63)
                branches[found], found = vertex, found + 1
    return found
