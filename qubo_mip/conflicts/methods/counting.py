"""The infeasibility tests of Zhang 2.5: too few elements can be chosen together."""

import math

import numpy as np

from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.conflicts.rows import clique_rows
from qubo_mip.graphs.cliques import partition_into_cliques
from qubo_mip.graphs.matching import partition_by_matching
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch


def by_clique_partition(record: ConflictRecord) -> None:
    """A solution takes at most one element of each clique."""
    cliques = int(partition_into_cliques(record.core().graph).max(initial=-1)) + 1
    if cliques < _still_needed(record):
        record.raise_bound(math.inf, "the clique partition test")


def by_matching(record: ConflictRecord) -> None:
    """Corollary 17: a solution lacks an element of each pair of a matching of the conflicts."""
    graph, needed = record.core().graph, _still_needed(record)
    # Even a perfect matching leaves half of the elements.
    could_refute = len(graph.start) // 2 < needed
    if could_refute and partition_by_matching(graph).max(initial=-1) + 1 < needed:
        record.raise_bound(math.inf, "the matching test")


def by_independent_set(record: ConflictRecord) -> None:
    """Is there an independent set of the needed size?"""
    rows = clique_rows(record)
    size = rows.matrix.shape[1]
    enough = Rows.of_equal_length(np.arange(size)[None], -1, -_still_needed(record), size)
    _test(record, Rows.stack([rows, enough], size), "the independent set test")


def by_vertex_cover(record: ConflictRecord) -> None:
    """Is there a cover, lacking at most one of each clique, that leaves enough elements?"""
    cliques = clique_rows(record).matrix
    count, size = cliques.shape
    covering = Rows(cliques, cliques.sum(axis=1) - 1, np.full(count, np.inf))
    small = Rows.of_equal_length(np.arange(size)[None], 1, size - _still_needed(record), size)
    _test(record, Rows.stack([covering, small], size), "the vertex cover test")


def _still_needed(record: ConflictRecord) -> int:
    return record.structure.fewest_elements() - int((record.partial == 1).sum())


def _test(record: ConflictRecord, rows: Rows, name: str) -> None:
    search = SolverSearch(Program.binary(np.zeros(rows.matrix.shape[1]), rows), record.run)
    record.solver = run_search(search, record.run.options.solver or "highs")
    record.nodes, record.stop = search.nodes, search.stop
    if search.bound == math.inf:
        record.raise_bound(math.inf, name)
