"""The infeasibility tests of Zhang 2.5: too few elements can be chosen together."""

import math

import numpy as np

from qubo_mip.conflicts.ledger import Ledger
from qubo_mip.conflicts.rows import clique_rows
from qubo_mip.core.arrays import FREE
from qubo_mip.graphs.cliques import partition_into_cliques
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.search import Search
from qubo_mip.mip.solve import run_search


def by_clique_partition(ledger: Ledger) -> None:
    """A solution takes at most one element of each clique."""
    cliques = int(partition_into_cliques(ledger.core().graph).max(initial=-1)) + 1
    if cliques < _still_needed(ledger):
        ledger.raise_bound(math.inf, "the clique partition test")


def by_independent_set(ledger: Ledger) -> None:
    """Is there an independent set of the needed size?"""
    rows = _cliques(ledger)
    size = rows.matrix.shape[1]
    enough = Rows.of_equal_length(np.arange(size)[None], -1, -_still_needed(ledger), size)
    _test(ledger, Rows.stack([rows, enough], size), "the independent set test")


def by_vertex_cover(ledger: Ledger) -> None:
    """Is there a cover, lacking at most one of each clique, that leaves enough elements?"""
    cliques = _cliques(ledger).matrix
    count, size = cliques.shape
    covering = Rows(cliques, cliques.sum(axis=1) - 1, np.full(count, np.inf))
    small = Rows.of_equal_length(np.arange(size)[None], 1, size - _still_needed(ledger), size)
    _test(ledger, Rows.stack([covering, small], size), "the vertex cover test")


def _still_needed(ledger: Ledger) -> int:
    return ledger.structure.fewest_elements() - int((ledger.partial == 1).sum())


def _cliques(ledger: Ledger) -> Rows:
    groups = ledger.structure.exclusive_groups()[:, ledger.partial == FREE]
    return clique_rows(ledger.core().graph, groups)


def _test(ledger: Ledger, rows: Rows, name: str) -> None:
    search = Search(Program.binary(np.zeros(rows.matrix.shape[1]), rows), ledger.run)
    ledger.solver = run_search(search, ledger.run.options.solver or "highs")
    ledger.nodes, ledger.stop = search.nodes, search.stop
    if search.bound == math.inf:
        ledger.raise_bound(math.inf, name)
