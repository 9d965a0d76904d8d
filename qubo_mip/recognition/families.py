"""Rows that another family knows as its structure: an assignment, or one knapsack."""

import math
from fractions import Fraction

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from qubo_mip.constrained.delegation import delegate
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.constrained.rows import is_one_hot
from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import compact
from qubo_mip.mip.program import Rows
from qubo_mip.quadratic import driver
from qubo_mip.quadratic.bounds import lagrangian_bound
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.inequality import at_most
from qubo_mip.structures.linear.structure import LinearSystem
from qubo_mip.structures.pair_costs import PairCosts

_MOST_ELEMENTS = 2000
_ROOT_ROUNDS = 15


class LagrangianSearch:
    """The search of the quadratic sum problems, as a `Rival` of the semidefinite one."""

    advantage = 2.5

    def __init__(
        self, record: ProgramRecord, kind: str, structure: Structure, variables: Indices
    ) -> None:
        """Element k of the structure is the record's `variables[k]`."""
        self.name = f"the Lagrangian search for {kind}"
        self._record, self._variables, f = record, variables, record.program.objective
        twice = np.diag(2 * f.linear)
        twice[f.first, f.second] = twice[f.second, f.first] = f.quadratic
        costs = PairCosts.of_matrix(compact(twice[np.ix_(variables, variables)]))
        self._problem = QuadraticData(structure, costs, Fraction(1, 2), "min")

    def bound_root(self) -> float:
        record = self._record
        record.method = "branch"
        with record.run.phase("bound"):
            bound = lagrangian_bound(self._problem, record.run.quiet(), _ROOT_ROUNDS)
        record.claim(bound if bound in (-math.inf, math.inf) else math.ceil(bound), self.name)
        return float(bound * record.scale)

    def finish(self) -> None:
        delegate(self._record, self._problem, driver, self._variables, self.name)


def family_search(record: ProgramRecord) -> LagrangianSearch | None:
    program = record.program
    if len(program.pairs) or program.size > _MOST_ELEMENTS:
        return None
    if (cells := _assignment_cells(program.rows)) is not None:
        order = np.lexsort(cells[::-1])
        structure = Assignment(list(map(tuple, cells.T[order].tolist())))
        return LagrangianSearch(record, "an assignment", structure, order)
    sides = program.rows.one_sided()
    if len(sides) != 1:
        return None
    try:
        row = at_most(
            "the row", sides.matrix.indices.astype(np.int64), sides.matrix.data, sides.upper[0]
        )
    except InputError:  # its numbers span too many digits
        return None
    knapsack = LinearSystem(range(program.size), [row])
    return LagrangianSearch(record, "a knapsack", knapsack, np.arange(program.size))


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
