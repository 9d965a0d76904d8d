"""The Gilmore-Lawler bound, and its improvement by splitting each pair's cost.

Element e's share is the cheapest sum of row e over the solutions that hold e. The cheapest solution
under the shares is a bound. It stays one if cost moves between q(e, f) and q(f, e), and the best
such split gives the bound of the first-level RLT.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qubo_mip.conflicts.propagation import no_conflicts, propagate
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.quadratic.ascent import ascend_by_volume
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.structures.base import Shape
from qubo_mip.structures.operations import restrict

_ENTRIES_BETWEEN_CLOCK_READINGS = 4_000_000


@dataclass
class Subproblem:
    """The free elements: a point of `shape` costs constant + x' matrix x."""

    fixed: Bits
    shape: Any
    matrix: Floats
    constant: float = 0.0
    bound: float = -np.inf
    stride: float = 0.1
    direction: Floats | None = None

    @classmethod
    def whole(cls, record: QuadraticRecord) -> "Subproblem | None":
        """None if propagation shows that there is no solution."""
        matrix = record.costs.matrix("the search", "the method tabu")
        nothing_fixed = np.full(len(matrix), FREE, np.int8)
        problem = cls(nothing_fixed, record.structure.shape(), (matrix + matrix.T) / 2)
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

    def ascend(self, record: QuadraticRecord, steps: int, patience: int = 20) -> "Estimate":
        """Improve the split; a single step only evaluates it."""
        size = len(self.matrix)
        estimate = Estimate(np.empty(size), np.empty(size), np.empty(size), -np.inf)
        steps = max(min(steps, 3), min(steps, _ENTRIES_BETWEEN_CLOCK_READINGS // size**2))
        room = record.cutoff + record.noise - self.constant
        if self.direction is None:
            self.direction = np.zeros_like(self.matrix)
        value, self.stride = ascend_by_volume(
            self.shape, self.matrix, room, steps, self.stride, patience, self.direction,
            estimate.share, estimate.x, estimate.penalty,
        )  # fmt: skip
        estimate.bound = self.constant + value - record.noise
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
def _fold(shape: Shape, matrix: Floats, partial: Bits) -> tuple[bool, Any, Floats, float]:
    """The pairs with a chosen element become linear costs of the free ones, or constant."""
    if not propagate(shape, no_conflicts(len(partial)), partial):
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
