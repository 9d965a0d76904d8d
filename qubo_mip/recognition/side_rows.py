"""A built tree, assignment or knapsack with additions, as its problem under side rows."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array, eye_array

from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.constrained.rows import tidied
from qubo_mip.core.arrays import Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers
from qubo_mip.graphs.adjacency import edges_of
from qubo_mip.mip.built_record import BuiltModelRecord
from qubo_mip.mip.feasibility import tolerance
from qubo_mip.mip.program import Rows
from qubo_mip.mip.propagation import implied_bounds
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.recognition.routes import UnrecognisedError
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.inequality import at_most
from qubo_mip.structures.pair_costs import PairCosts
from qubo_mip.structures.problem import StructureData
from qubo_mip.structures.side_rows.structure import with_side_rows

_MOST_NEW_CONFLICTS = 1_000_000
_ROUNDING = 1e-13


class Additions:
    """No solution of the model is worth less than `shift` plus its value in `problem`."""

    def __init__(self, record: BuiltModelRecord) -> None:
        compiled, origin, self._record = record.compiled, record.origin, record
        assert record.decisions is not None and isinstance(record.problem, StructureData)
        program, self._decisions = compiled.program, record.decisions
        # The rows behind the constraints only define products, for which bounds will do.
        is_added = np.zeros(len(program.rows), np.bool_)
        is_added[: len(compiled.constraints)] = origin.are_added(compiled.constraints)
        added, columns = program.rows[is_added], np.arange(program.width)
        is_used = np.isin(columns, [*added.matrix.indices.tolist(), *record.added_costs])
        self._others = np.flatnonzero(is_used & ~np.isin(columns, self._decisions))
        self._lower, self._upper = program.lower, program.upper
        if len(self._others):
            low, high = implied_bounds(replace(program, rows=added))
            if (low <= high).all():
                self._lower, self._upper = low, high

        self.shift = record.added_constant
        are_constants = (program.lower == program.upper)[self._others].all()
        self.is_exact = bool(are_constants) and not record.has_own_columns
        """Whether the two have the same solutions and values."""
        self.rows = self._over_decisions(added)
        costs = np.array([record.added_costs.get(k, 0) for k in self._decisions.tolist()], object)
        self._add_least_costs(self._others)
        self.problem = self._restated(record.problem, costs)

    def _over_decisions(self, added: Rows) -> Rows:
        """Any other column takes its most helpful bound."""
        slack = tolerance(added)
        sides = Rows(added.matrix, added.lower - slack, added.upper + slack).one_sided()
        entries = Rows(csr_array(sides.matrix[:, self._others]), sides.lower, sides.upper)
        column, value = self._others[entries.matrix.indices], entries.matrix.data
        terms = value * np.where(value > 0, self._lower[column], self._upper[column])
        upper = sides.upper - entries.by_row(np.add, terms - _ROUNDING * np.abs(terms))
        program, size = self._record.compiled.program, len(self._decisions)
        low, high = program.lower[self._decisions], program.upper[self._decisions]
        held = Rows(csr_array(eye_array(size)), low, high)[(low > 0) | (high < 1)]
        own = Rows(csr_array(sides.matrix[:, self._decisions]), sides.lower, upper)
        return tidied(Rows.stack([own, held], size))

    def _add_least_costs(self, columns: Indices) -> None:
        for column in columns.tolist():
            if price := self._record.added_costs.get(column):
                end = (self._lower if price > 0 else self._upper)[column]
                if np.isinf(end):
                    raise UnrecognisedError("an added variable has no bound on what it can gain")
                self.shift += price * Fraction(end)

    def _restated(self, problem: StructureData, costs: Integers) -> StructureData:
        if isinstance(problem, ConflictData):
            return self._with_conflicts(problem, costs)
        structure = _under(problem.structure, self.rows)
        if not costs.any():
            return problem.over(structure) if len(self.rows) else problem
        if isinstance(problem, QuadraticData):
            matrix = problem.pair_costs.matrix("the added costs", "the method mip")
            whole, unit = _with_added(matrix.ravel(), problem.unit, np.diag(costs).ravel())
            pairs = PairCosts.of_matrix(problem.sign * whole.reshape(matrix.shape))
            return QuadraticData(
                structure, pairs, unit, problem.sense, problem.sign * problem.offset
            )
        self.is_exact = False
        self._add_least_costs(self._decisions)
        return problem.over(structure)

    def _with_conflicts(self, problem: ConflictData, costs: Integers) -> ConflictData:
        """A row that allows at most one of its elements joins the conflicts."""
        rows, lengths = self.rows, np.diff(self.rows.matrix.indptr)
        is_clique = ~rows.any_in_row(rows.matrix.data != 1) & (rows.upper == 1) & (lengths > 1)
        is_clique &= np.cumsum(is_clique * lengths.astype(np.int64) ** 2) <= 2 * _MOST_NEW_CONFLICTS
        pairs = [np.transpose(edges_of(problem.graph))]
        for members, *_ in rows[is_clique]:
            pairs.append(np.array(members)[np.transpose(np.triu_indices(len(members), 1))])
        rest = Rows(rows.matrix, rows.lower, np.where(is_clique, np.inf, rows.upper))
        whole, unit = _with_added(problem.whole, problem.unit, costs)
        return ConflictData(
            _under(problem.structure, rest), problem.sign * whole, unit, np.concatenate(pairs),
            problem.sense, problem.partial,
        )  # fmt: skip


def _under(structure: Structure, rows: Rows) -> Structure:
    try:
        own = [
            at_most("an added row", np.array(columns, np.int64), values, limit)
            for columns, values, _, limit in rows.one_sided()
        ]
    except InputError as error:
        raise UnrecognisedError(str(error)) from None
    return with_side_rows(structure, own)


def _with_added(whole: Integers, unit: Fraction, costs: Integers) -> tuple[Integers, Fraction]:
    if not costs.any():
        return whole, unit
    return exact_integers((whole.astype(object) * unit + costs).tolist(), lambda _: "a cost")
