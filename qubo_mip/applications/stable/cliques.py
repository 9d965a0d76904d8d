"""Cliques in a sparse graph, whose complement is too large to form.

In an order of rising degree, each clique lies among the later neighbours of its first vertex, and
those are few.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.stable.problems import LARGEST_COMPLEMENT, MaxCliqueData
from qubo_mip.core.arrays import Indices, group_by
from qubo_mip.core.exact import sum_by, to_number
from qubo_mip.core.options import check_use
from qubo_mip.core.proof import is_negligible
from qubo_mip.core.result import Result, Stop
from qubo_mip.core.run import Run
from qubo_mip.qubo import driver
from qubo_mip.qubo.stable.graph import WeightedGraph
from qubo_mip.qubo.stable.search import Component

build = driver.build

_SMALLEST_SPARSE = 600
_SPARSE_DENSITY = 0.15


def solve(problem: MaxCliqueData, run: Run, start: Any) -> Result:
    options, size = run.options, len(problem.labels)
    sparse = size >= _SMALLEST_SPARSE and 2 * len(problem.edges[0]) <= _SPARSE_DENSITY * size**2
    is_left_open = not (options.method or options.formulation or options.solver)
    if options.method != "neighbourhoods" and not (
        is_left_open and (sparse or size > LARGEST_COMPLEMENT)
    ):
        return driver.solve(problem, run, start)
    check_use(options, (), ())
    problem.evaluate(start or [])
    search = _Neighbourhoods(problem, np.flatnonzero(problem.encode(start or [])))
    with run.phase("search"):
        ceiling = search.ceiling(run)
    solution = [problem.labels[v] for v in sorted(search.best.tolist())]
    gap, unit = problem.unit * (ceiling - search.weight), problem.unit
    rounding = not run.stop and is_negligible(
        gap, unit * search.weight, unit, unit, unit.denominator == 1
    )
    return run.result(
        proved=gap == 0 or rounding, stop=run.stop or Stop.COMPLETED,
        objective=problem.evaluate(solution), bound=problem.user_bound(-unit * Fraction(ceiling)),
        solution=solution, nodes=search.nodes, formulation=None, solver=None,
        method="neighbourhoods",
    )  # fmt: skip


class _Neighbourhoods:
    def __init__(self, problem: MaxCliqueData, start: Indices) -> None:
        self._problem, self.best, self.nodes = problem, start, 0
        whole, (u, v) = problem.whole, problem.edges
        self.weight = int(whole[start].sum())
        useful = (whole[u] > 0) & (whole[v] > 0)
        u, v = u[useful], v[useful]
        degree = np.bincount(np.append(u, v), minlength=len(whole))
        tail, head = np.where(degree[u] <= degree[v], (u, v), (v, u))
        self._start, order = group_by(tail, len(whole))
        self._later = head[order]
        self._reach = whole + sum_by(tail, whole[head], len(whole))
        self._place = np.full(len(whole), -1)

    def ceiling(self, run: Run) -> int:
        """Search, the most promising vertices first, and return a bound on the weight."""
        whole, unit, ceiling = self._problem.whole, self._problem.unit, self.weight
        for v in np.argsort(-self._reach, kind="stable").tolist():
            reach, own = int(self._reach[v]), int(whole[v])
            if reach <= self.weight or run.stop:
                return max(ceiling, self.weight, reach)
            run.report(
                to_number(unit * self.weight),
                self._problem.user_bound(-unit * max(ceiling, reach)),
            )
            later = self._later[self._start[v] : self._start[v + 1]]
            component = Component(self._among(later).complement())
            if len(later):
                component.by_bitsets(max(self.weight - own, 0), run)
            if own + component.weight > self.weight:
                self.best = np.append(later[component.x == 1], v)
                self.weight = own + component.weight
            ceiling = max(ceiling, own + component.ceiling)
            self.nodes = self.nodes + component.nodes
        return max(ceiling, self.weight)

    def _among(self, vertices: Indices) -> WeightedGraph:
        low = self._start[vertices]
        count = self._start[vertices + 1] - self._start[vertices]
        entries = np.repeat(low + count - np.cumsum(count), count) + np.arange(count.sum())
        self._place[vertices] = np.arange(len(vertices))
        u = np.repeat(np.arange(len(vertices)), count)
        v = self._place[self._later[entries]]
        self._place[vertices] = -1
        return WeightedGraph(self._problem.whole[vertices], u[v >= 0], v[v >= 0])
