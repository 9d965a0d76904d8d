"""The conflicts as rows over the elements."""

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.graphs.adjacency import Graph, edges_of
from qubo_mip.graphs.cliques import cover_edges
from qubo_mip.mip.program import Rows


def pair_rows(graph: Graph) -> Rows:
    return Rows.of_equal_length(np.transpose(edges_of(graph)), 1, 1, len(graph.start) - 1)


def clique_rows(graph: Graph, groups: Indices) -> Rows:
    start, member = cover_edges(graph, groups)
    return Rows.at_most(start, member, np.ones(len(member)), 1, len(graph.start) - 1)
