"""A Lagrangian relaxation as a node bound: it prunes, fixes elements and offers solutions."""

import math
from collections.abc import Callable

import numpy as np

from qubo_mip.conflicts.bounds.lagrangian import Lagrangian
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.mip.callbacks import Node, Verdict
from qubo_mip.structures.operations import PENDING

_ROOT_ROUNDS = 5


class LagrangianNodeBound:
    """The program's first columns are the elements. Verdicts hold below the ledger's cutoff."""

    def __init__(self, relaxation: Lagrangian, point_of: Callable[[Bits], Floats]) -> None:
        self._relaxation, self._point_of = relaxation, point_of
        relaxation.ascend_root(_ROOT_ROUNDS)

    def __call__(self, node: Node) -> Verdict:
        relaxation, ledger = self._relaxation, self._relaxation.ledger
        dual = (node.inherited or relaxation.root).child()
        known = relaxation.core.lift(dual.partial)
        chosen, excluded = node.lower[: len(known)] > 0.5, node.upper[: len(known)] < 0.5
        if ledger.done or (chosen & (known == 0)).any() or (excluded & (known > 0)).any():
            return Verdict(math.inf)
        free = relaxation.core.fixed == FREE
        dual.partial[chosen[free]], dual.partial[excluded[free]] = PENDING, 0

        incumbent = ledger.x
        relaxation.bound_child(dual)
        if ledger.x is not None and ledger.x is not incumbent:
            node.offer(self._point_of(ledger.x))
        if dual.bound >= ledger.cutoff:
            return Verdict(math.inf)
        known = relaxation.core.lift(dual.partial)
        new = np.flatnonzero((known != FREE) & ~chosen & ~excluded)
        return Verdict(dual.bound, {int(e): float(known[e]) for e in new}, legacy=dual)
