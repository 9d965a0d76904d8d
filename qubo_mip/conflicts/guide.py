"""The Lagrangian bound, its fixings and tabu search, as a `Guide`."""

import math

from qubo_mip.conflicts.bounds.lagrangian import Lagrangian
from qubo_mip.conflicts.branching import LagrangianCallback
from qubo_mip.conflicts.heuristics.walk import Walker
from qubo_mip.conflicts.methods.branch import tightened_root, walk_from
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.conflicts.propagation import propagate
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.core.run import Run
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict
from qubo_mip.structures.guide import Host, follow_ceiling
from qubo_mip.structures.operations import PENDING

_NODES_BETWEEN_WALKS = 10


class _Relay(ConflictRecord):
    host: Host

    def offer(self, point: Bits) -> None:
        if self.problem.fault(point) is None:
            self.host.offer(point)


class LagrangianGuide:
    def __init__(self, problem: ConflictData, host: Host, run: Run) -> None:
        self._record = _Relay(problem, run, reports=False)
        self._record.host, self._nodes = host, 0
        self._callback: LagrangianCallback | None = None

    def open(self) -> ConflictRecord:
        scout = ConflictRecord(self._record.problem, self._record.run, reports=False)
        if scout.settle("propagation"):
            tightened_root(scout)
        return scout

    def __call__(self, node: Node) -> Verdict:
        record = self._record
        follow_ceiling(record, record.host.ceiling)
        if self._callback is None:
            record.partial[record.partial == 1] = PENDING
            if not propagate(record.structure.shape(), record.graph, record.partial):
                return EXHAUSTED
            if not (record.partial == FREE).any():
                return Verdict(-math.inf)
            relaxation = Lagrangian.of_cliques(record)
            relaxation.offers = False
            self._callback, self._walker = LagrangianCallback(relaxation), Walker(record)
        verdict = self._callback(node)
        if verdict.bound >= record.cutoff:
            return EXHAUSTED
        if self._nodes % _NODES_BETWEEN_WALKS == 0:
            _, average = verdict.children[0].warm_start
            walk_from(record, self._walker, -average)
        self._nodes += 1
        return verdict._replace(bound=-math.inf)
