"""A graph with whole vertex weights, and its QUBO."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Indices, Integers, Mask
from qubo_mip.core.exact import compact
from qubo_mip.core.polynomial import Polynomial


@dataclass(frozen=True)
class WeightedGraph:
    weight: Integers
    first: Indices
    second: Indices
    """Each edge once, with first < second."""

    @classmethod
    def hidden_in(cls, f: Polynomial) -> "WeightedGraph | None":
        """The graph whose heaviest stable set minimises the energy, if every pair is a penalty."""
        weight = -f.linear
        lighter = np.minimum(weight[f.first], weight[f.second])
        is_penalty = (f.quadratic > 0) & (f.quadratic >= lighter)
        return cls(weight, f.first, f.second) if is_penalty.all() else None

    @property
    def size(self) -> int:
        return len(self.weight)

    def polynomial(self, unit: Fraction = Fraction(1)) -> Polynomial:
        """Minus the weight, and for each edge twice that of its lighter end."""
        own = np.arange(self.size)
        penalty = np.maximum(2 * np.minimum(self.weight[self.first], self.weight[self.second]), 1)
        whole = compact(np.concatenate([-self.weight, penalty]))
        rows, columns = np.append(own, self.first), np.append(own, self.second)
        return Polynomial.from_terms(self.size, rows, columns, whole, unit, Fraction(0))

    def repaired(self, x: Bits) -> Bits:
        """Drop the lighter end of each edge that lies inside, which never raises the QUBO."""
        x, inside = x.copy(), (x[self.first] & x[self.second]) == 1
        for u, v in zip(self.first[inside].tolist(), self.second[inside].tolist(), strict=True):
            if x[u] and x[v]:
                x[u if self.weight[u] <= self.weight[v] else v] = 0
        return x

    def adjacent(self) -> Mask:
        matrix = np.zeros((self.size, self.size), np.bool_)
        matrix[self.first, self.second] = True
        return matrix | matrix.T

    def complement(self) -> "WeightedGraph":
        return WeightedGraph(self.weight, *np.nonzero(np.triu(~self.adjacent(), 1)))

    def components(self) -> Iterator[tuple[Indices, "WeightedGraph"]]:
        """Without the vertices that weigh nothing or less."""
        useful = np.flatnonzero(self.weight > 0)
        f = self.polynomial().substitute(np.where(self.weight > 0, FREE, 0).astype(np.int8))
        for own, part in f.split(f.component_of):
            yield useful[own], WeightedGraph(self.weight[useful[own]], part.first, part.second)


def stable_form(f: Polynomial, prefer_zeros: bool = False) -> tuple[WeightedGraph, bool] | None:
    """The graph, and whether its stable sets are the zeros of f, as for a vertex cover."""
    if (f.quadratic < 0).any():
        return None
    for complemented in (prefer_zeros, not prefer_zeros):
        graph = WeightedGraph.hidden_in(f.complemented() if complemented else f)
        if graph is not None:
            return graph, complemented
    return None
