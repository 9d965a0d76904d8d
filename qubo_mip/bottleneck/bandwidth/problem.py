"""The bandwidth problem."""

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.bottleneck.family import BANDWIDTH
from qubo_mip.bottleneck.problem import BottleneckData, BottleneckProblem, ProductBottleneckData
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.graphs.adjacency import edges_of, simple_graph
from qubo_mip.qubo.edge_lists import listed_edges
from qubo_mip.qubo.terms import read_terms
from qubo_mip.structures.assignment.complete import CompleteAssignment
from qubo_mip.structures.base import Structure
from qubo_mip.structures.pair_costs import PairCosts

LARGEST_GRAPH = 5000


class BandwidthData(BottleneckData):
    """The flows are the edges, and the distances |j - l|. The levels are the lengths."""

    structure: CompleteAssignment

    def __init__(self, vertices: Sequence[Hashable], first: Indices, second: Indices) -> None:
        if len(vertices) > LARGEST_GRAPH:
            raise InputError(f"bandwidth takes up to {LARGEST_GRAPH} vertices, not {len(vertices)}")
        super().__init__(CompleteAssignment(vertices), "min")
        self.family, self.vertices = BANDWIDTH, vertices
        self.graph = simple_graph(len(vertices), first[first != second], second[first != second])
        self.edges = edges_of(self.graph)

    @cached_property
    def pair_costs(self) -> PairCosts:  # type: ignore[override]
        places = np.arange(self.structure.order, dtype=np.float64)
        joined = np.zeros((len(places), len(places)))
        joined[self.edges] = 1
        return PairCosts.of_product(joined + joined.T, np.abs(np.subtract.outer(places, places)))

    def over(self, structure: Structure) -> Any:
        """As flows and distances, since its own searches assume that every layout is allowed."""
        flows, _, distances, _ = self.pair_costs
        return ProductBottleneckData(flows, distances, "min").over(structure)

    def identity(self) -> tuple[Any, ...]:
        return "bandwidth", self.graph

    def width(self, position: Indices) -> int:
        first, second = self.edges
        return int(np.abs(position[first] - position[second]).max(initial=0))

    def cost(self, x: Bits) -> float:
        complete = x.sum() == self.structure.order
        return float(self.width(self.structure.columns(x))) if complete else math.inf

    def value_at(self, cost: float) -> Fraction:
        return Fraction(cost)

    @property
    def step(self) -> Fraction:
        return Fraction(1)

    def level_at(self, value: Fraction) -> float:
        return float(math.floor(value))

    def next_level(self, level: float) -> float:
        following = math.floor(max(level, -1)) + 1.0
        return following if following < self.structure.order else math.inf


class Bandwidth(BottleneckProblem):
    """The line-up of the vertices whose longest edge is shortest."""

    _data: BandwidthData

    def __init__(self, data: BandwidthData) -> None:
        self._data = data

    def __repr__(self) -> str:
        return (
            f"<bandwidth: {self._data.structure.order} vertices, {len(self._data.edges[0])} edges>"
        )


def bandwidth_of(graph: Any) -> Bandwidth:
    if hasattr(graph, "is_multigraph"):
        number = {vertex: k for k, vertex in enumerate(graph)}
        ends = np.array([(number[u], number[v]) for u, v in graph.edges()], np.int64)
        return Bandwidth(BandwidthData(list(number), *ends.reshape(-1, 2).T))
    if (edges := listed_edges(graph)) is not None:
        return Bandwidth(BandwidthData(edges.labels, edges.rows, edges.columns))
    entries = read_terms(graph, "graph")
    present = entries.whole != 0
    return Bandwidth(BandwidthData(entries.labels, entries.rows[present], entries.columns[present]))
