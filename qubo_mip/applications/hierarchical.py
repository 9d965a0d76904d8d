"""A k-partition by repeated best splits in two (Tavares 10.2.1.1)."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.maxcut import MaxCut
from qubo_mip.applications.partition import KPartitionData
from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.core.exact import Number
from qubo_mip.core.options import check_use
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import Run
from qubo_mip.qubo import driver
from qubo_mip.qubo.terms import Terms
from qubo_mip.search.record import SolutionRecord
from qubo_mip.search.resuming import resume_solutions

build = driver.build

_LARGEST_ONE_HOT = 400
"""Beyond so many variables, the QUBO of over three parts gives neither a proof nor a good start."""
_LARGEST_EXACT_SPLIT = 60


def solve(problem: KPartitionData, run: Run, start: Any) -> SolutionRecord:
    options, graph = run.options, problem.graph
    is_large = problem.k > 3 and problem.k * graph.size > _LARGEST_ONE_HOT
    if options.method != "hierarchical" and not (options.is_left_open and is_large):
        return driver.solve(problem, run, start)
    check_use(options, (), ())
    record = SolutionRecord.of(problem, run)
    record.method = "hierarchical"
    if options.is_left_open:
        run.notes.append("too large for an exact search by default: repeated splitting only")
    assert problem.floor is not None
    record.start_at(problem.floor)
    if start is not None:
        record.offer(dict(zip(problem.vertices, problem.parts_of(start).tolist(), strict=True)))
    if resume_solutions(record, problem):
        return record
    with run.phase("heuristic"):
        for parts in _splits(problem, run):
            record.offer(dict(zip(problem.vertices, parts.tolist(), strict=True)))
    return record


def _splits(problem: KPartitionData, run: Run) -> Iterator[Indices]:
    """The partition after each split, and at last with the parts that gain by it rejoined."""
    parts = np.zeros(problem.graph.size, np.int64)
    splits = {0: _best_split(problem, parts == 0, run)}
    for new in range(1, problem.k):
        old = max(splits, key=lambda part: splits[part][0])
        if splits[old][0] <= 0:
            break
        parts[splits[old][1]] = new
        yield parts
        for part in (old, new) if new + 1 < problem.k else ():
            splits[part] = _best_split(problem, parts == part, run)
    yield _rejoined(problem, parts)


def _rejoined(problem: KPartitionData, parts: Indices) -> Indices:
    """An early split may have cut through a cluster whose halves are alone by now."""
    graph, count = problem.graph, int(parts.max(initial=0)) + 1
    between = np.zeros((count, count))
    np.add.at(between, (parts[graph.first], parts[graph.second]), graph.normalised.floats()[1])
    between += between.T
    np.fill_diagonal(between, np.inf)
    while between.min() < 0:
        kept, gone = divmod(int(between.argmin()), count)
        parts[parts == gone] = kept
        between[kept] = between[:, kept] = between[kept] + between[gone]
        between[gone] = between[:, gone] = np.inf
    return np.unique(parts, return_inverse=True)[1]


def _best_split(problem: KPartitionData, inside: Mask, run: Run) -> tuple[Number, Indices]:
    """What the split gains, and the vertices that leave."""
    graph = problem.graph
    vertices = np.flatnonzero(inside)
    place = np.cumsum(inside) - 1
    kept = inside[graph.first] & inside[graph.second]
    ends = place[graph.first[kept]], place[graph.second[kept]]
    cut = data_of(MaxCut(Terms(range(len(vertices)), *ends, graph.quadratic[kept], Fraction(1))))
    method = None if len(vertices) <= _LARGEST_EXACT_SPLIT else "acsiom"
    split = driver.solve(cut, run.share(0.5).quiet(method=method), None)
    return split.objective or 0, vertices[cut.encode(split.incumbent) == 1]
