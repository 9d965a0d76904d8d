"""The Lagrangian bound of a quadratic sum, its fixings and its points, as a `Guide`."""

import math

import numpy as np

from qubo_mip.core.arrays import FREE
from qubo_mip.core.run import Run
from qubo_mip.quadratic.bounds import ascent_rounds, usable_root
from qubo_mip.quadratic.heuristics import Restarts
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict
from qubo_mip.structures.guide import Host, follow_ceiling
from qubo_mip.structures.operations import PENDING

_OPENING_WALKS, _ROOT_ROUNDS, _STEPS_PER_NODE = 10, 15, 15


class LagrangianGuide:
    """Every node starts from the root's split of the costs, since a split is large to keep."""

    def __init__(self, problem: QuadraticData, host: Host, run: Run) -> None:
        self._record, self._host = QuadraticRecord(problem, run), host
        self._root = usable_root(self._record)

    def open(self) -> QuadraticRecord:
        record, root = self._record, self._root
        scout = QuadraticRecord(record.problem, record.run)
        restarts = Restarts(scout)
        for _ in range(_OPENING_WALKS if record.run.options.heuristics else 0):
            restarts.walk()
        if root is not None and len(root.matrix):
            for _ in ascent_rounds(scout, root, _ROOT_ROUNDS):
                scout.raise_bound(root.bound, "the Lagrangian bound")
        return scout

    def __call__(self, node: Node) -> Verdict:
        record, root, partial = self._record, self._root, node.domain
        follow_ceiling(record, self._host.ceiling)
        if (
            root is None
            or (partial + root.fixed == 1)[(partial != FREE) & (root.fixed != FREE)].any()
        ):
            return EXHAUSTED
        rest = root.under(
            np.where(partial == 1, PENDING, partial)[root.fixed == FREE].astype(np.int8)
        )
        if rest is None:
            return EXHAUSTED
        if not len(rest.matrix):
            self._host.offer(rest.fixed)
            return Verdict(-math.inf, [Node(rest.fixed)])
        estimate = rest.ascend(record, _STEPS_PER_NODE, patience=2)
        if rest.bound >= record.cutoff:
            return EXHAUSTED
        if estimate.bound > -math.inf and record.run.options.heuristics:
            self._host.offer(rest.lift(estimate.x == 1))
        is_certain = estimate.penalty >= record.cutoff - estimate.bound
        return Verdict(-math.inf, [Node(rest.lift(np.where(is_certain, estimate.x == 1, FREE)))])
