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

    def whole(self) -> Bits | None:
        """The domain of all solutions, if a `BacktrackingProbe` would do just what this does."""
        record = ConflictRecord(self._record.problem, self._run, reports=False)
        is_open = record.structure.side_rows() is None and record.settle("propagation")
        if not is_open or _is_sparse(record.core()):
            return None
        return np.full(record.structure.size, FREE, np.int8)

    def _search(self, record: ConflictRecord) -> Iterator[None]:
        if not record.settle("propagation"):
            return
        core, rows = record.core(), record.structure.side_rows()
        if _is_sparse(core):
            yield from feasibility_turns(record)
        search = Backtracking(core) if rows is None else _within_a_budget(core, rows)
        while not record.done:
            search.offer_solutions(record, _WORK)
            yield


class BacktrackingProbe:
    """It keeps to a domain, which is a partial assignment."""

    def __init__(self, problem: BottleneckData, threshold: float, run: Run) -> None:
        self._problem, self._run, self.nodes = problem, run, 0
        self._domain = np.full(problem.structure.size, FREE, np.int8)
        self.tighten(threshold)

    def tighten(self, threshold: float) -> None:
        self._conflicts = self._problem.conflicts_above(threshold)
        self.move_to(self._domain)

    def move_to(self, domain: Bits) -> None:
        record = self._record = ConflictRecord(self._conflicts, self._run, reports=False)
        self._domain, is_unusable = domain, record.partial == 0
        record.partial[~is_unusable] = domain[~is_unusable]
        if (domain[is_unusable] == 1).any():
            record.claim_no_better("propagation")
        is_open = not record.done and record.settle("propagation")
        self._search = Backtracking(record.core()) if is_open else None

    @property
    def finished(self) -> bool:
        return self._record.is_refuted

    def advance(self) -> Bits | None:
        record = self._record
        if self._search is not None:
            self._search.offer_solutions(record, _WORK)
        self.nodes, record.nodes = self.nodes + record.nodes, 0
        return record.incumbent

    def remainder(self) -> list[Bits]:
        is_midway = self._search is not None and self._record.incumbent is None
        return self._search.remainder() if self._search and is_midway else [self._domain]


def _is_sparse(core: Core) -> bool:
    return len(core.graph.neighbour) < _DENSE * len(core.cost) ** 2


def _within_a_budget(core: Core, rows: Rows) -> Backtracking:
    """The longest side row serves as the cost, so that the structure's oracle prunes by it."""
    budget = rows[np.diff(rows.matrix.indptr).argmax(keepdims=True)]
    cost = budget.matrix.toarray()[0]
    priced = core._replace(cost=cost[core.fixed == FREE], constant=float(cost @ (core.fixed == 1)))
    return Backtracking(priced, float(budget.upper[0] + NOISE * np.abs(cost).sum()))
