"""A probe for any structure: the feasibility search of the conflict problem."""

from collections.abc import Iterator

from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.conflicts.backtracking import Backtracking
from qubo_mip.conflicts.methods.branch import feasibility_turns
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import Bits
from qubo_mip.core.run import Run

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
        core = record.core()
        if len(core.graph.neighbour) < _DENSE * len(core.cost) ** 2:
            yield from feasibility_turns(record)
        search = Backtracking(core)
        while not record.done:
            search.offer_solutions(record, _WORK)
            yield
