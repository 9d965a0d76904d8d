"""The three problems, as QUBOs with a penalty on each forbidden pair."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.applications.graph_input import vertex_graph
from qubo_mip.applications.stable.family import CLIQUE, STABLE
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.options import check_whole
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.graphs.adjacency import edges_of, simple_graph
from qubo_mip.qubo.problem import BinaryData, BinaryProblem
from qubo_mip.qubo.stable.graph import WeightedGraph

LARGEST_COMPLEMENT = 6000


class VertexSetData(BinaryData):
    """A solution is the list of the chosen vertices."""

    family = STABLE
    offset = Fraction(0)

    def __init__(self, graph: Any, weights: Any, sense: str) -> None:
        ProblemData.__init__(self, sense)
        given = vertex_graph(graph, weights)
        self.labels = self.own_labels = given.labels
        self.whole, self.unit, is_loop = given.whole, given.unit, given.first == given.second
        self.looped = np.isin(np.arange(len(given.labels)), given.first[is_loop])
        self.edges = edges_of(
            simple_graph(len(given.labels), given.first[~is_loop], given.second[~is_loop])
        )

    @cached_property
    def tolerance(self) -> Tolerance:
        return Tolerance(self.whole, self.unit)

    def identity(self) -> tuple[Any, ...]:
        kind = "clique" if self.family is CLIQUE else "cover" if self.complemented else "stable set"
        return kind, self.whole, self.unit, self.offset, self.looped, self.edges

    def value(self, x: Bits) -> Fraction:
        return self.sign * (self.offset + self.unit * int(self.whole[x == 1].sum()))

    @cached_property
    def graph(self) -> WeightedGraph:
        """Its stable sets are the solutions, or their complements. A loop spoils a vertex."""
        return WeightedGraph(np.where(self.looped, -1, self.whole), *self.edges)

    @cached_property
    def polynomial(self) -> Polynomial:  # type: ignore[override]
        f = self.graph.polynomial(self.unit)
        constant = self.sign * self.offset + self.unit * int(self.whole.sum()) * self.complemented
        f = replace(f, constant=constant)
        return f.complemented() if self.complemented else f

    def fault(self, x: Bits) -> str | None:
        inside, (first, second) = (x == 1) != self.complemented, self.edges
        loops = np.flatnonzero(inside & self.looped)
        edges = np.flatnonzero(inside[first] & inside[second])
        for u, v in zip(
            np.append(loops, first[edges]), np.append(loops, second[edges]), strict=True
        ):
            verdict = "is not covered" if self.complemented else "lies inside the set"
            return f"the edge {(self.labels[int(u)], self.labels[int(v)])!r} {verdict}"
        return None

    def edges_and_loops(self) -> tuple[Indices, Indices]:
        (first, second), loops = self.edges, np.flatnonzero(self.looped)
        return np.append(first, loops), np.append(second, loops)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {label: k for k, label in enumerate(self.labels)}

    def encode(self, solution: Any) -> Bits:
        if not isinstance(solution, Iterable) or isinstance(solution, str | dict):
            raise InputError("a solution is a list of the chosen vertices")
        x, positions = np.zeros(len(self.labels), np.int8), self._positions
        try:
            x[[positions[label] for label in solution]] = 1
        except (KeyError, TypeError) as stranger:
            raise InputError(f"the solution names no vertex of the graph: {stranger}") from None
        return x

    def decode(self, x: Bits) -> list[Hashable]:
        if self.fault(x) is not None:
            x = self.graph.repaired((x ^ self.complemented) & ~self.looped) ^ self.complemented
        return [self.labels[v] for v in np.flatnonzero(x).tolist()]

    def restrict(self, model: Any, formulation: str, for_file: bool) -> None:
        from qubo_mip.mip.modelling import for_each

        x, graph = list(model.x.values()), self.graph
        if self.looped.any():

            @for_each(model, np.flatnonzero(self.looped).tolist())
            def loop(v: int) -> Any:
                return x[v] == int(self.complemented)

        if not for_file and formulation not in ("edges", "cliques"):

            @for_each(model, list(zip(graph.first.tolist(), graph.second.tolist(), strict=True)))
            def edge(u: int, v: int) -> Any:
                return x[u] + x[v] >= 1 if self.complemented else x[u] + x[v] <= 1


class VertexSetProblem(BinaryProblem):
    """A solution is the list of the chosen vertices."""

    _data: VertexSetData

    def __repr__(self) -> str:
        data = self._data
        return f"<{type(self).__name__}: {len(data.labels)} vertices, {len(data.edges[0])} edges>"


class IndependentSet(VertexSetProblem):
    """The heaviest set of vertices with no edge between them. A vertex with a loop is in none.

    `graph` is a networkx graph, whose vertices weigh their attribute "weight" or 1, a list of
    edges, or an adjacency matrix. `weights` is a dict by vertex, or a sequence in their order. A
    solution is the list of the chosen vertices.

    >>> import qubo_mip as qm
    >>> qm.solve(IndependentSet([("a", "b"), ("b", "c")])).solution
    ['a', 'c']
    """

    def __init__(self, graph: Any, weights: Any = None) -> None:
        self._data = VertexSetData(graph, weights, "max")


class VertexCoverData(VertexSetData):
    complemented = True

    def __init__(self, graph: Any, weights: Any) -> None:
        super().__init__(graph, weights, "min")


class VertexCover(VertexSetProblem):
    """The lightest set of vertices that touches every edge. It is given like `IndependentSet`.

    >>> import qubo_mip as qm
    >>> qm.solve(VertexCover([("a", "b"), ("b", "c")], {"a": 1, "b": 5, "c": 2})).solution
    ['a', 'c']
    """

    _data: VertexCoverData

    def __init__(self, graph: Any, weights: Any = None) -> None:
        self._data = VertexCoverData(graph, weights)


class MaxCliqueData(VertexSetData):
    family = CLIQUE

    def __init__(self, graph: Any, weights: Any, distance: int) -> None:
        check_whole("the distance", distance, 1, 10**9)
        super().__init__(graph, weights, "max")
        self.looped[:] = False
        if distance > 1:
            self.edges = _within(len(self.labels), *self.edges, distance)

    @cached_property
    def graph(self) -> WeightedGraph:
        if len(self.labels) > LARGEST_COMPLEMENT:
            raise InputError(
                f"a model of a clique takes up to {LARGEST_COMPLEMENT} vertices, not "
                f"{len(self.labels)}; leave the method and the formulation to be chosen"
            )
        return WeightedGraph(self.whole, *self.edges).complement()

    def fault(self, x: Bits) -> str | None:
        chosen, (first, second) = x == 1, self.edges
        inside = chosen[first] & chosen[second]
        degree = np.bincount(np.append(first[inside], second[inside]), minlength=len(chosen))
        for v in np.flatnonzero(chosen & (degree < chosen.sum() - 1))[:1].tolist():
            return f"{self.labels[v]!r} is not joined to all the others"
        return None


class MaxClique(VertexSetProblem):
    """The heaviest set of vertices that are all within `distance` edges of each other.

    It is given like `IndependentSet`. Loops mean nothing.

    >>> import networkx as nx
    >>> import qubo_mip as qm
    >>> qm.solve(MaxClique(nx.lollipop_graph(4, 3))).solution
    [0, 1, 2, 3]
    >>> qm.solve(MaxClique(nx.lollipop_graph(4, 3), distance=2)).objective
    5
    """

    _data: MaxCliqueData

    def __init__(self, graph: Any, weights: Any = None, *, distance: int = 1) -> None:
        self._data = MaxCliqueData(graph, weights, distance)


def _within(size: int, first: Indices, second: Indices, distance: int) -> tuple[Indices, Indices]:
    from scipy.sparse import csr_array, eye_array

    step = csr_array((np.ones(len(first), np.bool_), (first, second)), shape=(size, size))
    reach = step = step + step.T + eye_array(size, dtype=np.bool_)
    for _ in range(distance - 1):
        reach, before = reach @ step, reach
        if reach.nnz == before.nnz:
            break
    rows, columns = (end.astype(np.int64) for end in reach.nonzero())
    return edges_of(simple_graph(size, rows[rows < columns], columns[rows < columns]))
