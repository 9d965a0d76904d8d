"""The Gilmore-Lawler bound, and its improvement by splitting each pair's cost.

Element e's share is the cheapest sum of row e over the solutions that hold e. The cheapest solution
under the shares is a bound. It stays one if cost moves between q(e, f) and q(f, e), and the best
such split gives the bound of the first-level RLT.
"""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from qubo_mip.conflicts.propagation import assume, propagate
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.adjacency import Graph
from qubo_mip.quadratic.ledger import Ledger
from qubo_mip.structures.ledger import NOISE
from qubo_mip.structures.operations import PENDING, penalties, relax, restrict

_ENTRIES_BETWEEN_CLOCK_READINGS = 4_000_000
_WEIGHT_OF_NEWEST_STEP = float(os.environ.get("WE", 0.1))
_PATIENCE = int(os.environ.get("PA", 4))


@dataclass
class Subproblem:
    """The free elements: a point of `shape` costs constant + x' matrix x."""

    fixed: Bits
    shape: Any
    matrix: Floats
    constant: float = 0.0
    bound: float = -np.inf
    stride: float = 0.5

    @classmethod
    def whole(cls, ledger: Ledger) -> "Subproblem | None":
        """None if propagation shows that there is no solution."""
        matrix = ledger.costs.matrix("the search", "the method tabu")
        nothing_fixed = np.full(len(matrix), FREE, np.int8)
        problem = cls(nothing_fixed, ledger.structure.shape(), (matrix + matrix.T) / 2)
        return problem.under(nothing_fixed.copy())

    def under(self, partial: Bits) -> "Subproblem | None":
        """What is left after these choices and their consequences."""
        alive, shape, matrix, gained = _fold(self.shape, self.matrix, partial)
        if not alive:
            return None
        return Subproblem(self.lift(partial), shape, matrix, self.constant + gained, self.bound)

    def lift(self, values: Any) -> Bits:
        x = self.fixed.copy()
        x[x == FREE] = values
        return x

    def ascend(self, ledger: Ledger, steps: int) -> "Estimate":
        """Improve the split. The estimate belongs to the best split seen, which is kept."""
        size = len(self.matrix)
        estimate = Estimate(np.empty(size), np.empty(size), np.empty(size), -np.inf)
        steps = max(min(steps, 3), min(steps, _ENTRIES_BETWEEN_CLOCK_READINGS // size**2))
        room = ledger.cutoff + ledger.noise - self.constant
        value, self.stride = _ascend(
            self.shape, self.matrix, room, steps, self.stride,
            estimate.share, estimate.x, estimate.penalty,
        )  # fmt: skip
        estimate.bound = self.constant + value - ledger.noise
        self.bound = max(self.bound, estimate.bound)
        return estimate


@dataclass
class Estimate:
    share: Floats
    x: Floats
    """The cheapest point under the shares."""
    penalty: Floats
    """What flipping each element of it adds to the bound at least."""
    bound: float


@kernel
def _no_conflicts(size: int) -> Graph:
    return Graph(np.zeros(size + 1, np.int64), np.empty(0, np.int64))


@kernel
def _fold(shape: Any, matrix: Floats, partial: Bits) -> tuple[bool, Any, Floats, float]:
    """The pairs with a chosen element become linear costs of the free ones, or constant."""
    if not propagate(shape, _no_conflicts(len(partial)), partial):
        return False, shape, matrix, 0.0
    free = [e for e in range(len(partial)) if partial[e] == FREE]
    folded, gained = np.empty((len(free), len(free))), 0.0
    for i, e in enumerate(free):
        for k, f in enumerate(free):
            folded[i, k] = matrix[e, f]
    for e in range(len(partial)):
        if partial[e] == 1:
            for f in range(len(partial)):
                gained += matrix[e, f] * (partial[f] == 1)
            for k, f in enumerate(free):
                folded[k, k] += matrix[e, f] + matrix[f, e]
    return True, restrict(shape, partial), folded, gained


@kernel
def _ascend(
    shape: Any,
    matrix: Floats,
    target: float,
    steps: int,
    stride: float,
    best_share: Floats,
    best_x: Floats,
    penalty: Floats,
) -> tuple[float, float]:
    """Volume steps on the difference between "e completes with f" and "f with e"."""
    size = len(matrix)
    implied, everything = np.empty((size, size), np.int8), np.full(size, FREE, np.int8)
    graph, completions, unusable = _no_conflicts(size), [], False
    for e in range(size):
        usable = assume(shape, graph, everything, e, PENDING, implied[e])
        completions.append(restrict(shape, implied[e]) if usable else shape)
        best_x[e], penalty[e], best_share[e] = 0.0, 0.0 if usable else np.inf, 0.0
        unusable |= not usable
    if unusable:  # the caller must fix those first
        return -np.inf, stride

    direction, partner = np.zeros((size, size)), np.empty((size, size))
    share, x, cost, inner = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    best, length, failures = -np.inf, 0.0, 0
    for step in range(steps):
        magnitude = 0.0
        for e in range(size):
            count, share[e] = 0, 0.0
            for f in range(size):
                cost[count] = matrix[e, f] + length * direction[e, f]
                magnitude += abs(cost[count])
                share[e] += cost[count] * (implied[e, f] == 1)
                count += implied[e, f] == FREE
            share[e] += relax(completions[e], cost[:count], inner[:count])
            count = 0
            for f in range(size):
                partner[e, f] = inner[count] if implied[e, f] == FREE else implied[e, f]
                count += implied[e, f] == FREE
        bound = relax(shape, share, x) - NOISE * magnitude
        if bound > best:
            best, failures, stride = bound, 0, min(1.1 * stride, 2.0)
            penalties(shape, share, x, penalty)
            for e in range(size):
                best_x[e], best_share[e] = x[e], share[e]
                for f in range(size):
                    matrix[e, f] += length * direction[e, f]
        else:
            failures += 1
            stride *= 0.7 if failures % _PATIENCE == 0 else 1.0
        if best >= target or step == steps - 1:
            break
        weight, norm = max(_WEIGHT_OF_NEWEST_STEP, 1 / (step + 1)), 0.0
        for e in range(size):
            for f in range(e):
                slope = x[e] * partner[e, f] - x[f] * partner[f, e]
                direction[e, f] += weight * (slope - direction[e, f])
                direction[f, e], norm = -direction[e, f], norm + direction[e, f] ** 2
        length = stride * min(target - best, 0.2 * abs(best) + 1) / max(norm, 0.1)
    return best, stride
