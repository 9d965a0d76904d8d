"""The conflicts that a record has left, as rows over its free elements."""

import numpy as np

from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE
from qubo_mip.graphs.adjacency import edges_of
from qubo_mip.graphs.cliques import cover_edges
from qubo_mip.mip.program import Rows


def pair_rows(record: ConflictRecord) -> Rows:
    graph = record.core().graph
    return Rows.of_equal_length(np.transpose(edges_of(graph)), 1, 1, len(graph.start) - 1)


def clique_rows(record: ConflictRecord) -> Rows:
    """A clique may also use the pairs that the structure excludes."""
    graph = record.core().graph
    groups = record.structure.exclusive_groups()[:, record.partial == FREE]
    start, member = cover_edges(graph, groups)
    return Rows.at_most(start, member, np.ones(len(member)), 1, len(graph.start) - 1)
