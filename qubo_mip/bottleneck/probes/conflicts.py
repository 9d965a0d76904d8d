"""A probe for any structure: the feasibility search of the conflict problem."""

from collections.abc import Iterator

import numpy as np

from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.conflicts.backtracking import Backtracking
from qubo_mip.conflicts.methods.branch import feasibility_turns
from qubo_mip.conflicts.record import ConflictRecord, Core
from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from qubo_mip.structures.record import NOISE

_WORK = 2_000_000
_DENSE = 0.08
"""With this share of the pairs in conflict, forward checking beats the Lagrangian bound."""


class ConflictProbe:
    def __init__(self, problem: BottleneckData, threshold: float, run: Run) -> None:
        self._problem, self._run, self.nodes = problem, run, 0
        self.tighten(threshold)

    def tighten(self, threshold: float) -> None:
        self._record = ConflictRecord(
            self._problem.conflicts_above(threshold), self._run, reports=False
        )
        self._turns, self.finished = self._search(self._record), False

    def advance(self) -> Bits | None:
        record = self._record
        next(self._turns, None)
        self.nodes, record.nodes = self.nodes + record.nodes, 0
        self.finished = record.incumbent is None and record.is_refuted
        return record.incumbent

    def _search(self, record: ConflictRecord) -> Iterator[None]:
        if not record.settle("propagation"):
            return
        core, rows = record.core(), record.structure.side_rows()
        if len(core.graph.neighbour) < _DENSE * len(core.cost) ** 2:
            yield from feasibility_turns(record)
        search = Backtracking(core) if rows is None else _within_a_budget(core, rows)
        while not record.done:
            search.offer_solutions(record, _WORK)
            yield


def _within_a_budget(core: Core, rows: Rows) -> Backtracking:
    """The longest side row serves as the cost, so that the structure's oracle prunes by it."""
    budget = rows[np.diff(rows.matrix.indptr).argmax(keepdims=True)]
    cost = budget.matrix.toarray()[0]
    priced = core._replace(cost=cost[core.fixed == FREE], constant=float(cost @ (core.fixed == 1)))
    return Backtracking(priced, float(budget.upper[0] + NOISE * np.abs(cost).sum()))
