"""Colouring a graph, and covering it by cliques, with the fewest classes."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.applications.graph_input import vertex_graph
from qubo_mip.applications.stable.problems import LARGEST_COMPLEMENT
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.names import Entry
from qubo_mip.core.problem import Family, Problem
from qubo_mip.graphs.adjacency import edges_of, simple_graph
from qubo_mip.qubo.stable.graph import WeightedGraph

_DRIVER = "qubo_mip.applications.peeling"
COLOURING = Family(
    "Colourings and clique covers",
    _DRIVER,
    {"assignment": Entry(f"{_DRIVER}:build", "a variable for each vertex and class")},
    {
        "peeling": Entry(f"{_DRIVER}:solve", "take off a largest class, again and again"),
        "mip": Entry(f"{_DRIVER}:solve", "that, and then the formulation on a solver"),
    },
    {"clique": Entry(f"{_DRIVER}:clique_bound", "the most vertices that must all differ")},
    {},
)


class Colouring(Problem):
    """The fewest colours such that the ends of each edge differ. Loops are passed over.

    `graph` is given as for `IndependentSet`. A solution gives each vertex a colour from 0.

    >>> import networkx as nx
    >>> import qubo_mip as qm
    >>> qm.solve(Colouring(nx.petersen_graph())).objective
    3
    """

    _family = COLOURING

    def __init__(self, graph: Any) -> None:
        super().__init__("min")
        given = vertex_graph(graph)
        self._vertices, proper = given.labels, given.first != given.second
        self._edges = edges_of(
            simple_graph(len(given.labels), given.first[proper], given.second[proper])
        )
        self._rivals = WeightedGraph(np.ones(len(given.labels), np.int64), *self._edges)

    @cached_property
    def labels(self) -> Sequence[Hashable]:
        """The pairs (vertex, class), for as many classes as a first fit needs."""
        return [(v, k) for v in self._vertices for k in range(self._first_fit.max(initial=-1) + 1)]

    def evaluate(self, solution: Any) -> int:
        """The number of classes in {vertex: class}. If that is no solution, the error says why."""
        classes, rivals = self._classes(solution), self._rivals
        for k in np.flatnonzero(classes[rivals.first] == classes[rivals.second])[:1]:
            u, v = self._vertices[rivals.first[k]], self._vertices[rivals.second[k]]
            raise InputError(f"this is not a solution: {u!r} and {v!r} cannot be in one class")
        return int(classes.max(initial=-1)) + 1

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: {len(self._vertices)} vertices, {len(self._edges[0])} edges>"
        )

    @cached_property
    def _first_fit(self) -> Indices:
        start, neighbour = simple_graph(self._rivals.size, self._rivals.first, self._rivals.second)
        classes = [-1] * self._rivals.size
        for v in np.argsort(-np.diff(start), kind="stable").tolist():
            taken = {classes[u] for u in neighbour[start[v] : start[v + 1]].tolist()}
            classes[v] = next(k for k in range(len(taken) + 1) if k not in taken)
        return np.array(classes, np.int64)

    def _classes(self, solution: Any) -> Indices:
        if not isinstance(solution, Mapping) or solution.keys() != set(self._vertices):
            raise InputError("a solution is a dict that gives each vertex its class")
        number: dict[str, int] = {}
        return np.array(
            [number.setdefault(repr(solution[v]), len(number)) for v in self._vertices], np.int64
        )

    def _named(self, classes: Indices) -> dict[Hashable, int]:
        return dict(
            zip(self._vertices, np.unique(classes, return_inverse=True)[1].tolist(), strict=True)
        )

    def _bits(self, solution: Any) -> Bits:
        chosen = self._classes(solution)[:, None] == np.arange(self._first_fit.max(initial=-1) + 1)
        return chosen.astype(np.int8).ravel()

    def _solution(self, x: Bits) -> dict[Hashable, int]:
        return self._named(x.reshape(len(self._vertices), -1).argmax(axis=1)) if len(x) else {}


class CliqueCover(Colouring):
    """Partition the vertices into the fewest cliques. A solution gives each vertex its clique.

    >>> import networkx as nx
    >>> import qubo_mip as qm
    >>> qm.solve(CliqueCover(nx.barbell_graph(4, 0))).objective
    2
    """

    def __init__(self, graph: Any) -> None:
        super().__init__(graph)
        if self._rivals.size > LARGEST_COMPLEMENT:
            raise InputError(
                f"a clique cover takes up to {LARGEST_COMPLEMENT} vertices, not {self._rivals.size}"
            )
        self._rivals = self._rivals.complement()
