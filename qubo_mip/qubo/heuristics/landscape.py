"""A polynomial in the floating-point form that local searches work on."""

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.graphs.adjacency import adjacency


class Landscape:
    def __init__(self, polynomial: Polynomial) -> None:
        size = self.size = polynomial.size
        self.linear, quadratic = polynomial.normalised.floats()
        start, neighbour, edge = adjacency(size, polynomial.first, polynomial.second)
        self.rows = start, neighbour, quadratic[edge]
        # A copy, since scipy may sort the entries in place.
        self.pairs = csr_array(self.rows[::-1], shape=(size, size), copy=True)
        self.mean_degree = len(neighbour) / max(size, 1)

    def value(self, x: Bits) -> float:
        return float(x @ (self.linear + self.pairs @ x / 2))

    def gains(self, x: Bits) -> Floats:
        """What flipping each variable alone would add to the objective."""
        return (1 - 2 * x) * (self.linear + self.pairs @ x)

    def recombine(self, x: Bits, other: Bits) -> Bits:
        """Take from `other` each connected region of differences that improves x."""
        child = x.copy()
        _take_better_regions(*self.rows, self.gains(x), other, child)
        return child


@kernel
def flip(start: Indices, neighbour: Indices, weight: Floats, gain: Floats, x: Bits, i: int) -> None:
    step = 1 - 2 * x[i]
    x[i] += step
    gain[i] = -gain[i]
    for entry in range(start[i], start[i + 1]):
        j = neighbour[entry]
        gain[j] += step * (1 - 2 * x[j]) * weight[entry]


@kernel
def _take_better_regions(
    start: Indices, neighbour: Indices, weight: Floats, gain: Floats, other: Bits, x: Bits
) -> None:
    seen, region = np.zeros(len(x), np.bool_), np.empty(len(x), np.int64)
    for root in range(len(x)):
        if seen[root] or x[root] == other[root]:
            continue
        region[0], seen[root], done, found, change = root, True, 0, 1, 0.0
        while done < found:
            i = region[done]
            done, change = done + 1, change + gain[i]
            flip(start, neighbour, weight, gain, x, i)
            for j in neighbour[start[i] : start[i + 1]]:
                if not seen[j] and x[j] != other[j]:
                    region[found], seen[j], found = j, True, found + 1
        if change > 0:
            for i in region[:found]:
                flip(start, neighbour, weight, gain, x, i)
