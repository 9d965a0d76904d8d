"""Cliques in a sparse graph, whose complement is too large to form.

In an order of rising degree, each clique lies among the later neighbours of its first vertex, and
those are few.
"""

from typing import Any

import numpy as np

from qubo_mip.applications.stable.problems import LARGEST_COMPLEMENT, MaxCliqueData
from qubo_mip.core.arrays import Indices, group_by
from qubo_mip.core.exact import sum_by
from qubo_mip.core.options import check_use
from qubo_mip.core.run import Run
from qubo_mip.qubo import driver
from qubo_mip.qubo.stable.graph import WeightedGraph
from qubo_mip.qubo.stable.search import Component
from qubo_mip.search.record import SolutionRecord
from qubo_mip.search.resuming import resume_solutions

build = driver.build

_SMALLEST_SPARSE = 600
_SPARSE_DENSITY = 0.15


def solve(problem: MaxCliqueData, run: Run, start: Any) -> SolutionRecord:
    options, size = run.options, len(problem.labels)
    sparse = size >= _SMALLEST_SPARSE and 2 * len(problem.edges[0]) <= _SPARSE_DENSITY * size**2
    if options.method != "neighbourhoods" and not (
        options.is_left_open and (sparse or size > LARGEST_COMPLEMENT)
    ):
        return driver.solve(problem, run, start)
    check_use(options, (), ())
    record = SolutionRecord.of(problem, run)
    record.method = "neighbourhoods"
    record.offer([problem.labels[v] for v in np.flatnonzero(problem.encode(start or [])).tolist()])
    if resume_solutions(record, problem):
        return record
    with run.phase("search"):
        _Neighbourhoods(problem, record).search(run)
    record.searched = not run.stop
    return record


class _Neighbourhoods:
    def __init__(self, problem: MaxCliqueData, record: SolutionRecord) -> None:
        self._problem, self._record = problem, record
        whole, (u, v) = problem.whole, problem.edges
        useful = (whole[u] > 0) & (whole[v] > 0)
        u, v = u[useful], v[useful]
        degree = np.bincount(np.append(u, v), minlength=len(whole))
        tail, head = np.where(degree[u] <= degree[v], (u, v), (v, u))
        self._start, order = group_by(tail, len(whole))
        self._later = head[order]
        self._reach = whole + sum_by(tail, whole[head], len(whole))
        self._place = np.full(len(whole), -1)

    def search(self, run: Run) -> None:
        """The most promising vertices come first, so the next one bounds all that are left."""
        problem, record = self._problem, self._record
        ceiling = weight = int(problem.whole @ problem.encode(record.incumbent))
        for v in np.argsort(-self._reach, kind="stable").tolist():
            reach, own = int(self._reach[v]), int(problem.whole[v])
            self._claim(max(ceiling, weight, reach))
            if reach <= weight or run.stop:
                return
            later = self._later[self._start[v] : self._start[v + 1]]
            component = Component(self._among(later).complement())
            if len(later):
                component.by_bitsets(max(weight - own, 0), run.quiet())
            if own + component.weight > weight:
                weight, members = own + component.weight, np.append(later[component.x == 1], v)
                record.offer([problem.labels[u] for u in np.sort(members).tolist()])
            ceiling = max(ceiling, own + component.ceiling)
            record.nodes += component.nodes
        self._claim(max(ceiling, weight))

    def _claim(self, weight: int) -> None:
        problem = self._problem
        self._record.claim(-problem.offset - problem.unit * weight, "the search of neighbourhoods")

    def _among(self, vertices: Indices) -> WeightedGraph:
        low = self._start[vertices]
        count = self._start[vertices + 1] - self._start[vertices]
        entries = np.repeat(low + count - np.cumsum(count), count) + np.arange(count.sum())
        self._place[vertices] = np.arange(len(vertices))
        u = np.repeat(np.arange(len(vertices)), count)
        v = self._place[self._later[entries]]
        self._place[vertices] = -1
        return WeightedGraph(self._problem.whole[vertices], u[v >= 0], v[v >= 0])
