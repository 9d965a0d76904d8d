"""Rows that the other families know as a structure: an assignment, or one knapsack."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from qubo_mip.constrained.rows import is_one_hot
from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.mip.program import Rows
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.inequality import at_most
from qubo_mip.structures.linear.structure import LinearSystem


class FeasibleSet(NamedTuple):
    name: str
    structure: Structure
    variables: Indices
    """The variable of each element."""


def feasible_set_of(rows: Rows) -> FeasibleSet | None:
    if (cells := _assignment_cells(rows)) is not None:
        order = np.lexsort(cells[::-1])
        return FeasibleSet(
            "an assignment", Assignment(list(map(tuple, cells.T[order].tolist()))), order
        )
    if len(rows.one_sided()) != 1:
        return None
    try:
        return linear_system_of(rows)._replace(name="a knapsack")
    except InputError:  # its numbers span too many digits
        return None


def linear_system_of(rows: Rows) -> FeasibleSet:
    own = [
        at_most("the row", np.array(columns, np.int64), values, limit)
        for columns, values, _, limit in rows.one_sided()
    ]
    return FeasibleSet("a 0-1 program", LinearSystem(range(rows.width), own), np.arange(rows.width))


def _assignment_cells(rows: Rows) -> Indices | None:
    """Each variable's two rows, if they are one-hot and form a connected bipartite graph."""
    by_column = rows.matrix.tocsc()
    if not is_one_hot(rows).all() or (np.diff(by_column.indptr) != 2).any():
        return None
    ends = by_column.indices.reshape(-1, 2).astype(np.int64)
    graph = coo_array((np.ones(len(ends)), ends.T), shape=(len(rows), len(rows))).tocsr()
    distance = shortest_path(graph, directed=False, unweighted=True, indices=0)
    if np.isinf(distance).any() or graph.max() > 1:
        return None
    side = distance.astype(np.int64)[ends] % 2
    if (side[:, 0] == side[:, 1]).any():
        return None
    return np.take_along_axis(ends, side, axis=1).T
