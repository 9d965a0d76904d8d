"""The three problems, as QUBOs with a penalty on each forbidden pair."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.applications.graph_input import vertex_graph
from qubo_mip.applications.stable.family import CLIQUE, STABLE
from qubo_mip.core.arrays import Bits, Indices, Mask
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, to_number
from qubo_mip.core.options import check_whole
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import Problem
from qubo_mip.graphs.adjacency import edges_of, simple_graph
from qubo_mip.qubo.problem import BinaryProblem
from qubo_mip.qubo.stable.graph import WeightedGraph

LARGEST_COMPLEMENT = 6000


class VertexSetProblem(BinaryProblem):
    """A solution is the list of the chosen vertices."""

    _family = STABLE
    _offset = Fraction(0)

    def __init__(self, graph: Any, weights: Any, sense: str) -> None:
        Problem.__init__(self, sense)
        given = vertex_graph(graph, weights)
        self._labels = self._own_labels = given.labels
        self._whole, self._unit, is_loop = given.whole, given.unit, given.first == given.second
        self._looped = np.isin(np.arange(len(given.labels)), given.first[is_loop])
        self._edges = edges_of(
            simple_graph(len(given.labels), given.first[~is_loop], given.second[~is_loop])
        )

    def evaluate(self, solution: Any) -> Number:
        """The weight of a list of vertices. If they are no solution, the error says why."""
        x = self._bits(solution)
        fault = self._fault(x == 1)
        if fault is not None:
            raise InputError(f"this is not a solution: {fault}")
        return to_number(self._offset + self._unit * int(self._whole[x == 1].sum()))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self._labels)} vertices, {len(self._edges[0])} edges>"

    @cached_property
    def _graph(self) -> WeightedGraph:
        """Its stable sets are the solutions, or their complements. A loop spoils a vertex."""
        return WeightedGraph(np.where(self._looped, -1, self._whole), *self._edges)

    @cached_property
    def _polynomial(self) -> Polynomial:  # type: ignore[override]
        f = self._graph.polynomial(self._unit)
        constant = (
            self._sign * self._offset + self._unit * int(self._whole.sum()) * self._complemented
        )
        f = replace(f, constant=constant)
        return f.complemented() if self._complemented else f

    def _fault(self, chosen: Mask) -> str | None:
        inside, (first, second) = chosen != self._complemented, self._edges
        loops = np.flatnonzero(inside & self._looped)
        edges = np.flatnonzero(inside[first] & inside[second])
        for u, v in zip(
            np.append(loops, first[edges]), np.append(loops, second[edges]), strict=True
        ):
            verdict = "is not covered" if self._complemented else "lies inside the set"
            return f"the edge {(self._labels[int(u)], self._labels[int(v)])!r} {verdict}"
        return None

    def _edges_and_loops(self) -> tuple[Indices, Indices]:
        (first, second), loops = self._edges, np.flatnonzero(self._looped)
        return np.append(first, loops), np.append(second, loops)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {label: k for k, label in enumerate(self._labels)}

    def _bits(self, solution: Any) -> Bits:
        if not isinstance(solution, Iterable) or isinstance(solution, str | dict):
            raise InputError("a solution is a list of the chosen vertices")
        x, positions = np.zeros(len(self._labels), np.int8), self._positions
        try:
            x[[positions[label] for label in solution]] = 1
        except (KeyError, TypeError) as stranger:
            raise InputError(f"the solution names no vertex of the graph: {stranger}") from None
        return x

    def _solution(self, x: Bits) -> list[Hashable]:
        stable = self._graph.repaired((x ^ self._complemented) & ~self._looped)
        return [self._labels[v] for v in np.flatnonzero(stable ^ self._complemented).tolist()]

    def _restrict(self, model: Any, formulation: str, for_file: bool) -> None:
        from qubo_mip.mip.modelling import for_each

        x, graph = list(model.x.values()), self._graph
        if self._looped.any():

            @for_each(model, np.flatnonzero(self._looped).tolist())
            def loop(v: int) -> Any:
                return x[v] == int(self._complemented)

        if not for_file and formulation not in ("edges", "cliques"):

            @for_each(model, list(zip(graph.first.tolist(), graph.second.tolist(), strict=True)))
            def edge(u: int, v: int) -> Any:
                return x[u] + x[v] >= 1 if self._complemented else x[u] + x[v] <= 1


class IndependentSet(VertexSetProblem):
    """The heaviest set of vertices with no edge between them. A vertex with a loop is in none.

    `graph` is a networkx graph, whose vertices weigh their attribute "weight" or 1, a list of
    edges, or an adjacency matrix. `weights` is a dict by vertex, or a sequence in their order.

    >>> import qubo_mip as qm
    >>> qm.solve(IndependentSet([("a", "b"), ("b", "c")])).solution
    ['a', 'c']
    """

    def __init__(self, graph: Any, weights: Any = None) -> None:
        super().__init__(graph, weights, "max")


class VertexCover(VertexSetProblem):
    """The lightest set of vertices that touches every edge. It is given like `IndependentSet`.

    >>> import qubo_mip as qm
    >>> qm.solve(VertexCover([("a", "b"), ("b", "c")], {"a": 1, "b": 5, "c": 2})).solution
    ['a', 'c']
    """

    _complemented = True

    def __init__(self, graph: Any, weights: Any = None) -> None:
        super().__init__(graph, weights, "min")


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

    _family = CLIQUE

    def __init__(self, graph: Any, weights: Any = None, *, distance: int = 1) -> None:
        check_whole("the distance", distance, 1, 10**9)
        super().__init__(graph, weights, "max")
        self._looped[:] = False
        if distance > 1:
            self._edges = _within(len(self._labels), *self._edges, distance)

    @cached_property
    def _graph(self) -> WeightedGraph:
        if len(self._labels) > LARGEST_COMPLEMENT:
            raise InputError(
                f"a model of a clique takes up to {LARGEST_COMPLEMENT} vertices, not "
                f"{len(self._labels)}; leave the method and the formulation to be chosen"
            )
        return WeightedGraph(self._whole, *self._edges).complement()

    def _fault(self, chosen: Mask) -> str | None:
        first, second = self._edges
        inside = chosen[first] & chosen[second]
        degree = np.bincount(np.append(first[inside], second[inside]), minlength=len(chosen))
        for v in np.flatnonzero(chosen & (degree < chosen.sum() - 1))[:1].tolist():
            return f"{self._labels[v]!r} is not joined to all the others"
        return None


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
