"""One-flip tabu search.

`gain[i]` is what flipping variable i would add to the objective. Dense problems scan it for the
best move; sparse ones keep it in a tournament tree.
"""

import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.qubo.heuristics.landscape import Landscape

_WORK_PER_WALK = 30_000_000
_TREE_UPDATE_COST = 100
"""About how many entries of a dense row are updated in the time of one tree entry."""


class TabuSearch:
    def __init__(self, landscape: Landscape, random: np.random.Generator) -> None:
        self._landscape, self._random = landscape, random
        size = landscape.size
        tree_cost = _TREE_UPDATE_COST * (1 + int(landscape.mean_degree))
        self._dense = landscape.pairs.toarray() if size < min(tree_cost, 5000) else None
        self._most_moves = _WORK_PER_WALK // (tree_cost if self._dense is None else size + 20)

    def walk(self, x: Bits, moves: int) -> Bits:
        """The best point on a tabu walk from x."""
        landscape, size, best = self._landscape, self._landscape.size, x.astype(np.int8)
        if size == 0:
            return best
        moves = min(moves, max(self._most_moves, size))
        # Sparse landscapes have wide plateaus, which take a long memory to leave.
        shortest = size // (100 if landscape.mean_degree > 10 else 20) + 1
        longest = min(shortest + max(10, shortest), size)
        tenure = self._random.integers(min(shortest, longest - 1), longest, size=moves)
        if self._dense is None:
            _sparse_walk(*landscape.rows, landscape.gains(best), tenure, best)
        else:
            _dense_walk(self._dense, landscape.gains(best), tenure, best)
        return best


@kernel
def _dense_walk(pairs: Floats, gain: Floats, tenure: Indices, best: Bits) -> None:
    size = len(best)
    direction = np.empty(size)
    for i in range(size):
        direction[i] = 1 - 2 * best[i]
    free_from = np.zeros(size, np.int64)
    excess = 0.0  # the present value minus the best one
    for move in range(len(tenure)):
        chosen, lowest = 0, np.inf
        for i in range(size):
            if gain[i] < lowest and (free_from[i] <= move or excess + gain[i] < 0):
                chosen, lowest = i, gain[i]
        excess += gain[chosen]
        step, row = direction[chosen], pairs[chosen]
        for i in range(size):
            gain[i] += step * direction[i] * row[i]
        gain[chosen], direction[chosen] = -gain[chosen], -step
        free_from[chosen] = move + 1 + tenure[move]
        if excess < 0:
            excess = 0.0
            for i in range(size):
                best[i] = direction[i] < 0


@kernel
def _sparse_walk(
    start: Indices, neighbour: Indices, weight: Floats, gain: Floats, tenure: Indices, best: Bits
) -> None:
    size, moves = len(best), len(tenure)
    x = best.copy()
    tree = np.full(2 * size, np.inf)  # leaf size + i is gain[i], or infinite while i is tabu
    for i in range(size):
        _set_leaf(tree, size + i, gain[i])
    # The variables released at each move, as linked lists.
    first_released = np.full(moves, -1, np.int64)
    next_released = np.full(size, -1, np.int64)
    flipped = np.empty(moves, np.int64)
    excess, saved = 0.0, 0
    for move in range(moves):
        released = first_released[move]
        while released >= 0:
            _set_leaf(tree, size + released, gain[released])
            released = next_released[released]
        node, coin = 1, (move + tenure[move]) * 2654435761
        while node < size:
            coin >>= 1
            node = 2 * node + (coin & 1)  # breaks ties
            if tree[node ^ 1] < tree[node]:
                node ^= 1
        chosen = flipped[move] = node - size
        excess += gain[chosen]
        step = 1 - 2 * x[chosen]
        x[chosen] += step
        gain[chosen] = -gain[chosen]
        _set_leaf(tree, node, np.inf)
        for entry in range(start[chosen], start[chosen + 1]):
            i = neighbour[entry]
            gain[i] += step * (1 - 2 * x[i]) * weight[entry]
            if tree[size + i] < np.inf:
                _set_leaf(tree, size + i, gain[i])
        release = move + 1 + tenure[move]
        if release < moves:
            next_released[chosen], first_released[release] = first_released[release], chosen
        if excess < 0:
            for past in range(saved, move + 1):
                best[flipped[past]] ^= 1
            excess, saved = 0.0, move + 1


@kernel
def _set_leaf(tree: Floats, node: int, value: float) -> None:
    while node >= 1 and tree[node] != value:
        tree[node] = value
        value = min(value, tree[node ^ 1])
        node >>= 1
