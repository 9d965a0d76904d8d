"""One-flip tabu search with restarts from the perturbed best solution.

`gain[i]` is what flipping variable i would add to the objective. Dense problems scan it for the
best move; sparse ones keep it in a tournament tree.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Bits, Floats, Indices, kernel
from qubo_mip.core.run import Run
from qubo_mip.qubo.polynomial import Polynomial, adjacency

_WORK_PER_WALK = 30_000_000
_TREE_UPDATE_COST = 100
"""About how many entries of a dense row are updated in the time of one tree entry."""


class TabuSearch:
    def __init__(self, polynomial: Polynomial, seed: int) -> None:
        size = self._size = polynomial.size
        self._linear, quadratic = polynomial.working_copy.floats()
        start, neighbour, edge = adjacency(size, polynomial.first, polynomial.second)
        self._rows = start, neighbour, quadratic[edge]
        self._pairs = csr_array((quadratic[edge], neighbour, start), shape=(size, size))
        tree_cost = _TREE_UPDATE_COST * (1 + len(neighbour) // max(size, 1))
        self._dense = self._pairs.toarray() if size < min(tree_cost, 5000) else None
        self._most_moves = _WORK_PER_WALK // (tree_cost if self._dense is None else size + 20)
        self._random = np.random.default_rng(seed)

    def value(self, x: Bits) -> float:
        return float(x @ (self._linear + self._pairs @ x / 2))

    def walk(self, x: Bits, moves: int) -> Bits:
        """The best point on a tabu walk from x."""
        best = x.astype(np.int8)
        if self._size == 0:
            return best
        gain = (1 - 2 * best) * (self._linear + self._pairs @ best)
        moves = min(moves, max(self._most_moves, self._size))
        # Sparse landscapes have wide plateaus, which take a long memory to leave.
        shortest = self._size // (100 if len(self._rows[1]) > 10 * self._size else 20) + 1
        longest = min(shortest + max(10, shortest), self._size)
        tenure = self._random.integers(min(shortest, longest - 1), longest, size=moves)
        if self._dense is None:
            _sparse_walk(*self._rows, gain, tenure, best)
        else:
            _dense_walk(self._dense, gain, tenure, best)
        return best

    def improvements(self, x: Bits, patience: float, run: Run) -> Iterator[Bits]:
        """Yield ever better points, until `patience` walks in a row have found none."""
        best_value = self.value(x)
        point, failures = x, 0
        while failures < patience and not run.stop:
            point = self.walk(point, 20 * self._size)
            value = self.value(point)
            failures = 0 if value < best_value else failures + 1
            if value < best_value:
                yield point
            if value <= best_value:
                x, best_value = point, value
            strength = self._random.uniform(0.02, 0.5)
            point = x ^ (self._random.random(self._size) < strength)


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
