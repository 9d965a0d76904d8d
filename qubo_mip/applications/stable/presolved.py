"""The levels of `presolve` for covers, independent sets and cliques."""

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.applications.graph_input import VertexGraph
from qubo_mip.applications.stable.problems import (
    IndependentSet,
    VertexCover,
    VertexSetData,
    VertexSetProblem,
)
from qubo_mip.core.arrays import FREE, Indices
from qubo_mip.core.exact import to_number
from qubo_mip.core.presolved import Presolved
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import Run
from qubo_mip.qubo.presolve.roof import roof_network
from qubo_mip.qubo.stable.graph import WeightedGraph
from qubo_mip.qubo.stable.reduced import ReducedGraph


class PresolvedSets(Presolved):
    """The rules merge and make vertices, so those that remain are numbered anew from 0.

    What remains of a clique problem is an independent set in the complement.
    """

    def __init__(self, problem: VertexSetData, run: Run, by_rules: bool) -> None:
        self._problem, self._reduced_graph = problem, ReducedGraph(problem.graph)
        reduced_graph, f, labels = self._reduced_graph, problem.polynomial, problem.labels
        partial, strong = roof_network(f, run).persistencies()
        reduced_graph.reduce(run, by_rules)
        if by_rules:
            reduced_graph.shrink_by_growing(run)
        # A cover is all the weight, less that of a stable set.
        removed = int(problem.whole.sum()) - int(reduced_graph.graph.weight.sum())
        settled = removed - reduced_graph.gained if problem.complemented else reduced_graph.gained
        self._offset = problem.offset + problem.unit * settled
        self.offset = to_number(self._offset)
        self.variables = f.size
        self.remaining = reduced_graph.graph.size
        rest = data_of(self.reduced).polynomial
        self.bound = problem.user_bound(rest.value_at(roof_network(rest, run).bound))
        if self.remaining == 0:
            partial = problem.encode(self.lift([]))
        self.fixed = {labels[v]: int(partial[v]) for v in np.flatnonzero(partial != FREE).tolist()}
        self.strong = {labels[v]: self.fixed[labels[v]] for v in np.flatnonzero(strong).tolist()}

    @cached_property
    def reduced(self) -> VertexSetProblem:
        reduced = self._problem_of(np.arange(self.remaining), self._reduced_graph.graph)
        data_of(reduced).offset = Fraction(self._offset)
        return reduced

    @cached_property
    def components(self) -> list[VertexSetProblem]:
        return [self._problem_of(*piece) for piece in self._reduced_graph.graph.components()]

    def lift(self, *solutions: Any) -> list[Hashable]:
        chosen = [vertex for solution in solutions for vertex in solution]
        self.reduced.evaluate(chosen)
        flip = self._problem.complemented
        return self._problem.decode(
            self._reduced_graph.lift(data_of(self.reduced).encode(chosen) ^ flip) ^ flip
        )

    def _problem_of(self, vertices: Indices, graph: WeightedGraph) -> VertexSetProblem:
        kind = VertexCover if self._problem.complemented else IndependentSet
        ends = graph.first, graph.second
        return kind(VertexGraph(vertices.tolist(), *ends, graph.weight, self._problem.unit))


def by_flow(problem: VertexSetData, run: Run) -> Presolved:
    return PresolvedSets(problem, run, by_rules=False)


def in_full(problem: VertexSetData, run: Run) -> Presolved:
    return PresolvedSets(problem, run, by_rules=True)
