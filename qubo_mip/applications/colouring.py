"""Colouring a graph, and covering it by cliques, with the fewest classes."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.applications.graph_input import vertex_graph
from qubo_mip.applications.stable.problems import LARGEST_COMPLEMENT
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.labels import check_keys
from qubo_mip.core.names import Entry
from qubo_mip.core.problem import Family, Problem, ProblemData
from qubo_mip.graphs.adjacency import edges_of, simple_graph
from qubo_mip.qubo.stable.graph import WeightedGraph

_DRIVER = "qubo_mip.applications.peeling"
COLOURING = Family(
    "Colourings and clique covers",
    _DRIVER,
    {"assignment": Entry(f"{_DRIVER}:build", "a variable for each vertex and class")},
    {
        "peeling": Entry(
            f"{_DRIVER}:solve", "take off a largest class, again and again", is_heuristic=True
        ),
        "mip": Entry(f"{_DRIVER}:solve", "that, and then the formulation on a solver"),
    },
    {"clique": Entry(f"{_DRIVER}:clique_bound", "the most vertices that must all differ")},
    {},
)


class ColouringData(ProblemData):
    family = COLOURING

    def __init__(self, graph: Any) -> None:
        super().__init__("min")
        given = vertex_graph(graph)
        self.vertices, proper = given.labels, given.first != given.second
        self.edges = edges_of(
            simple_graph(len(given.labels), given.first[proper], given.second[proper])
        )
        self.rivals = WeightedGraph(np.ones(len(given.labels), np.int64), *self.edges)

    @cached_property
    def labels(self) -> Sequence[Hashable]:  # type: ignore[override]
        """The pairs (vertex, class), for as many classes as a first fit needs."""
        return [(v, k) for v in self.vertices for k in range(self.first_fit.max(initial=-1) + 1)]

    def identity(self) -> tuple[Any, ...]:
        return "colouring", self.rivals.size, self.rivals.first, self.rivals.second

    def value(self, x: Bits) -> Fraction:
        return Fraction(len(set(self.decode(x).values())))

    def fault(self, x: Bits) -> str | None:
        return self._clash(self.classes_of(self.decode(x)))

    def value_of(self, solution: Any) -> Fraction:
        """A solution may have more classes than a point has room for."""
        classes = self.classes_of(solution)
        if clash := self._clash(classes):
            raise InputError(f"this is not a solution: {clash}")
        return Fraction(int(classes.max(initial=-1)) + 1)

    def _clash(self, classes: Indices) -> str | None:
        rivals = self.rivals
        for k in np.flatnonzero(classes[rivals.first] == classes[rivals.second])[:1]:
            u, v = self.vertices[rivals.first[k]], self.vertices[rivals.second[k]]
            return f"{u!r} and {v!r} cannot be in one class"
        return None

    @cached_property
    def first_fit(self) -> Indices:
        start, neighbour = simple_graph(self.rivals.size, self.rivals.first, self.rivals.second)
        classes = [-1] * self.rivals.size
        for v in np.argsort(-np.diff(start), kind="stable").tolist():
            taken = {classes[u] for u in neighbour[start[v] : start[v + 1]].tolist()}
            classes[v] = next(k for k in range(len(taken) + 1) if k not in taken)
        return np.array(classes, np.int64)

    def classes_of(self, solution: Any) -> Indices:
        check_keys(solution, self.vertices, "a solution is a dict that gives each vertex its class")
        number: dict[str, int] = {}
        return np.array(
            [number.setdefault(repr(solution[v]), len(number)) for v in self.vertices], np.int64
        )

    def named(self, classes: Indices) -> dict[Hashable, int]:
        return dict(
            zip(self.vertices, np.unique(classes, return_inverse=True)[1].tolist(), strict=True)
        )

    def encode(self, solution: Any) -> Bits:
        chosen = self.classes_of(solution)[:, None] == np.arange(self.first_fit.max(initial=-1) + 1)
        return chosen.astype(np.int8).ravel()

    def decode(self, x: Bits) -> dict[Hashable, int]:
        return self.named(x.reshape(len(self.vertices), -1).argmax(axis=1)) if len(x) else {}


class Colouring(Problem):
    """The fewest colours such that the ends of each edge differ. Loops are passed over.

    `graph` is given as for `IndependentSet`. A solution gives each vertex a colour from 0.

    >>> import networkx as nx
    >>> import qubo_mip as qm
    >>> qm.solve(Colouring(nx.petersen_graph())).objective
    3
    """

    _data: ColouringData

    def __init__(self, graph: Any) -> None:
        self._data = ColouringData(graph)

    def __repr__(self) -> str:
        data = self._data
        return f"<{type(self).__name__}: {len(data.vertices)} vertices, {len(data.edges[0])} edges>"


class CliqueCoverData(ColouringData):
    def __init__(self, graph: Any) -> None:
        super().__init__(graph)
        if self.rivals.size > LARGEST_COMPLEMENT:
            raise InputError(
                f"a clique cover takes up to {LARGEST_COMPLEMENT} vertices, not {self.rivals.size}"
            )
        self.rivals = self.rivals.complement()


class CliqueCover(Colouring):
    """Partition the vertices into the fewest cliques. A solution gives each vertex its clique.

    `graph` is given as for `IndependentSet`.

    >>> import networkx as nx
    >>> import qubo_mip as qm
    >>> qm.solve(CliqueCover(nx.barbell_graph(4, 0))).objective
    2
    """

    _data: CliqueCoverData

    def __init__(self, graph: Any) -> None:
        self._data = CliqueCoverData(graph)
