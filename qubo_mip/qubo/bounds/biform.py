"""The bi-form (Tavares 8.1): a floor, plus the weights of the violated edges of a signed graph.

The vertices are the variables and an origin, which is 1. Every point violates an edge of each
negative cycle, so a packing of such cycles raises the floor. The negative cycles through a vertex
are the paths from its literal to the complement, in a network with two copies of each edge.
"""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Unsigned
from qubo_mip.core.exact import rescaled
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.graphs.flow import FlowNetwork
from qubo_mip.graphs.local_flow import local_network

_BITS = 54
"""Flows halve from root to root, so the weights are scaled up as far as an int64 allows."""


class Biform:
    def __init__(self, f: Polynomial) -> None:
        fields, self.origin = f.fields(), f.size
        with_field = np.flatnonzero(fields != 0)
        self.first = np.concatenate([f.first, with_field])
        self.second = np.concatenate([f.second, np.full(len(with_field), f.size)])
        coupling = np.concatenate([f.quadratic, fields[with_field]])
        self._floor = f.mean_energy() - Fraction(int(np.abs(coupling).sum()), 4)
        self.weight, self._step = rescaled(np.abs(coupling), _BITS)

        tails, heads = 2 * self.first, 2 * self.second + (coupling > 0)
        both = np.tile(self.weight, 2)
        layout = FlowNetwork(
            2 * f.size + 2, np.append(tails, heads ^ 1), np.append(heads, tails ^ 1), both
        )
        self.arcs: Unsigned = np.concatenate([layout.forward, layout.backward]).reshape(4, -1)
        """The four arcs of each edge, one column an edge. Rows 0 and 1 mirror each other."""
        self.edge_of, self.mirror = np.empty((2, self.arcs.size), np.int64)
        self.edge_of[self.arcs] = np.arange(len(self.weight))
        self.mirror[self.arcs] = self.arcs[[1, 0, 3, 2]]
        capacity = self.weight[self.edge_of]
        self.network = local_network(layout.arcs, capacity, capacity.copy())

    def energy(self, packed: int | Fraction) -> Fraction:
        """The bound that cycles of this total weight give."""
        return self._floor + self._step * packed / 2
