"""Minimum k-partition (Tavares 8.8.1)."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.applications.maxcut import edge_terms
from qubo_mip.core.arrays import Bits, Indices, RowTuple
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, compact, exact_number, sum_by
from qubo_mip.core.labels import check_keys
from qubo_mip.core.names import Entry
from qubo_mip.core.options import check_whole
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.qubo.family import FAMILY
from qubo_mip.qubo.problem import BinaryData, BinaryProblem

_MOST_TERMS = 20_000_000
_DRIVER = "qubo_mip.applications.hierarchical"
PARTITIONS = replace(
    FAMILY,
    name="k-partitions and clusterings",
    driver=_DRIVER,
    methods={
        **FAMILY.methods,
        "hierarchical": Entry(
            f"{_DRIVER}:solve", "split a part in two while that helps", is_heuristic=True
        ),
    },
)


class KPartitionData(BinaryData):
    family = PARTITIONS

    def __init__(self, graph: Any, k: int, offset: Number | Fraction) -> None:
        ProblemData.__init__(self, "min")
        check_whole("k", k, 1, 10**9)
        edges = edge_terms(graph)
        self.vertices, size = edges.labels, len(edges.labels)
        self.k = min(int(k), max(size, 1))
        # As a polynomial, the graph has its loops in the linear part.
        self.graph = Polynomial.from_terms(
            size,
            edges.rows,
            edges.columns,
            edges.whole,
            edges.unit,
            exact_number(offset, "the offset"),
        )
        graph = self.graph
        self.floor = graph.value_at(int(graph.linear.sum() + np.minimum(graph.quadratic, 0).sum()))
        self._bits_per_vertex = self.k - 1 if self.k <= 3 else self.k

    @cached_property
    def tolerance(self) -> Tolerance:
        return self.graph.tolerance()

    def identity(self) -> tuple[Any, ...]:
        return "partition", self.k, self.graph

    def value(self, x: Bits) -> Fraction:
        return self.weight_inside(self.parts_of(self.decode(x)))

    def value_of(self, solution: Any) -> Fraction:
        """The weight inside the parts of {vertex: part}."""
        return self.weight_inside(self.parts_of(solution))

    def weight_inside(self, part: Indices) -> Fraction:
        graph = self.graph
        inside = graph.quadratic[part[graph.first] == part[graph.second]]
        return graph.value_at(int(graph.linear.sum() + inside.sum()))

    @cached_property
    def labels(self) -> Sequence[Hashable]:  # type: ignore[override]
        return [(v, r) for v in self.vertices for r in range(self._bits_per_vertex)]

    @cached_property
    def polynomial(self) -> Polynomial:  # type: ignore[override]
        """An edge counts sum_r [u in r] [v in r]. A vertex's penalty outweighs all its edges."""
        graph, k, width = self.graph, self.k, self._bits_per_vertex
        size, true = graph.size * width, 2 * graph.size * width
        if k * len(graph.first) + k * k * graph.size > _MOST_TERMS:
            raise InputError(f"the QUBO for {k} parts is too large; use the method hierarchical")
        w = graph.quadratic.astype(object)
        penalty = 1 + 2 * sum_by(
            np.append(graph.first, graph.second), np.tile(abs(w), 2), graph.size
        )
        u, v, own = (
            2 * width * ends for ends in (graph.first, graph.second, np.arange(graph.size))
        )
        terms = [(u + 2 * r, v + 2 * r, w) for r in range(width)]
        if k <= 3:  # the last part is 1 - x_0 - x_1
            terms += [(u + 2 * r, v + 2 * s, w) for r in range(width) for s in range(width)]
            terms += [(end + 2 * r, end + 2 * r, -w) for end in (u, v) for r in range(width)]
            terms += [(own, own + 2, penalty)] * (k == 3)
            constant = w.sum()
        else:  # (sum_r x_r - 1)^2
            terms += [
                (own + 2 * r, own + 2 * s, penalty * (2 if r < s else -1))
                for s in range(k)
                for r in range(s + 1)
            ]
            constant = penalty.sum()
        always = np.array([true])
        terms.append((always, always, np.array([constant + int(graph.linear.sum())], object)))
        left, right, whole = map(np.concatenate, zip(*terms, strict=True))
        return Polynomial.from_literals(
            size, left, right, compact(whole), graph.unit, graph.constant
        )

    def parts_of(self, solution: Any) -> Indices:
        check_keys(solution, self.vertices, "a solution is a dict that gives each vertex its part")
        for v, part in solution.items():
            check_whole(f"the part of {v!r}", part, 0, self.k - 1)
        return np.array([solution[v] for v in self.vertices], np.int64)

    def encode(self, solution: Any) -> Bits:
        is_inside = self.parts_of(solution)[:, None] == np.arange(self._bits_per_vertex)
        return is_inside.astype(np.int8).ravel()

    def decode(self, x: Bits) -> dict[Hashable, int]:
        rows = x.reshape(len(self.vertices), self._bits_per_vertex)
        last = np.ones((len(rows), 1), np.int8)
        parts = np.minimum(np.hstack([rows, last]).argmax(axis=1), self.k - 1)
        return dict(zip(self.vertices, parts.tolist(), strict=True))

    def rules(self) -> Iterator[RowTuple]:
        width = self._bits_per_vertex
        for v in range(len(self.vertices) if self.k >= 3 else 0):
            yield list(range(v * width, (v + 1) * width)), [1.0] * width, self.k > 3, 1

    def restrict(self, model: Any, formulation: str, for_file: bool) -> None:
        from qubo_mip.mip.modelling import for_each, total

        x, width = list(model.x.values()), self._bits_per_vertex

        @for_each(model, range(len(self.vertices) if self.k >= 3 else 0))
        def one_part(v: int) -> Any:
            chosen = total(x[v * width : (v + 1) * width])
            return chosen <= 1 if self.k == 3 else chosen == 1


class KPartition(BinaryProblem):
    """Split the vertices into at most k parts, so that the edges inside the parts weigh the least.

    `graph` is given as for `MaxCut`; a loop is always inside. A solution gives each vertex a part
    from 0. In a model x[v, r] is 1 if v is in part r; up to k = 3 the last part has no variable.

    >>> import networkx as nx
    >>> import qubo_mip as qm
    >>> qm.solve(KPartition(nx.complete_graph(7), 3)).objective
    5
    """

    _data: KPartitionData

    def __init__(self, graph: Any, k: int, offset: Number | Fraction = 0) -> None:
        self._data = KPartitionData(graph, k, offset)

    def __repr__(self) -> str:
        size, edges = len(self._data.vertices), len(self._data.graph.first)
        return f"<KPartition: {size} vertices, {edges} edges, k = {self._data.k}>"
