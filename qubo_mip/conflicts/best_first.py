"""Best-first branch and bound on the Lagrangian relaxation, with learnt branching."""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from qubo_mip.conflicts.bounds.lagrangian import Dual, Lagrangian
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.adjacency import Graph
from qubo_mip.structures.operations import PENDING

_MEMORY_FOR_OPEN_NODES = 500_000_000
_NODES_BETWEEN_REPORTS = 50
_LOPSIDED = 0.05
"""Keeps a split in the running whose one side gains nothing."""


class BestFirst:
    """Can be paused and resumed. Once memory runs short, it finishes subtrees depth first."""

    def __init__(self, lagrangian: Lagrangian) -> None:
        self._lagrangian, self._ledger = lagrangian, lagrangian.ledger
        root = lagrangian.root
        self._heap: list[tuple[float, int, Dual]] = []
        self._stack = [root.child()]
        self._tickets = itertools.count(0, -1)
        self._room = _MEMORY_FOR_OPEN_NODES // (8 * len(root.price) + 9 * len(root.partial) + 600)
        # By value and element: the gains of the bound seen, and the mass that was moved for them.
        self._gain, self._mass = np.zeros((2, len(root.partial))), np.zeros((2, len(root.partial)))
        self.current = root

    def advance(self, nodes: float) -> None:
        ledger = self._ledger
        last = ledger.nodes + nodes
        while ledger.nodes < last and not ledger.done and not ledger.run.stop:
            for _ in range(_NODES_BETWEEN_REPORTS):
                if (self._stack or self._heap) and not ledger.run.stop:
                    self._expand(self._stack.pop() if self._stack else heapq.heappop(self._heap)[2])
            waiting = [dual.bound for dual in self._stack] + [entry[0] for entry in self._heap[:1]]
            ledger.raise_bound(min(waiting, default=math.inf), "branch and bound")

    def _expand(self, dual: Dual) -> None:
        if dual.bound >= self._ledger.cutoff:
            return
        self.current = dual
        if not (dual.partial == FREE).any():
            self._ledger.offer(self._lagrangian.core.lift(dual.partial))
            return
        children = [child for child in self._split(dual) if child.bound < self._ledger.cutoff]
        children.sort(key=lambda child: -child.bound)
        for child in children:
            if len(self._heap) >= self._room or (
                child is children[-1] and self._is_promising(child)
            ):
                self._stack.append(child)
            else:
                heapq.heappush(self._heap, (child.bound, next(self._tickets), child))

    def _is_promising(self, dual: Dual) -> bool:
        """Whether to dive on, which finds solutions sooner."""
        if not self._heap or self._ledger.x is None:
            return True
        return dual.bound - self._heap[0][0] <= 0.3 * (self._ledger.cutoff - self._heap[0][0])

    def _split(self, dual: Dual) -> Iterator[Dual]:
        """Yield the two children, bounded, and learn from their gains."""
        lagrangian, moved = self._lagrangian, np.empty(2)
        e = _choose(
            lagrangian.core.graph, dual.partial, dual.average, self._gain, self._mass, moved
        )
        for value in (0, 1):
            child = dual.child()
            child.partial[e] = PENDING if value else 0
            lagrangian.bound_child(child)
            self._ledger.nodes += 1
            gain = min(child.bound, self._ledger.cutoff) - dual.bound
            self._gain[value, e] += min(gain, lagrangian.reach)
            self._mass[value, e] += moved[value]
            yield child


@kernel
def _choose(
    graph: Graph, partial: Bits, average: Floats, gain: Floats, mass: Floats, moved: Floats
) -> int:
    """The element that promises most on both sides; write the mass that each side moves."""
    usual_down = (gain[0].sum() + 1e-9) / (mass[0].sum() + 1e-9)
    usual_up = (gain[1].sum() + 1e-9) / (mass[1].sum() + 1e-9)
    best, best_score = -1, 0.0
    for e in range(len(partial)):
        if partial[e] != FREE:
            continue
        ousted = 1 - average[e]
        for entry in range(graph.start[e], graph.start[e + 1]):
            if partial[graph.neighbour[entry]] == FREE:
                ousted += average[graph.neighbour[entry]]
        down = average[e] * (gain[0, e] + usual_down) / (mass[0, e] + 1)
        up = ousted * (gain[1, e] + usual_up) / (mass[1, e] + 1)
        score = (down + _LOPSIDED * up) * (up + _LOPSIDED * down)
        if best < 0 or score > best_score:
            best, best_score, moved[0], moved[1] = e, score, average[e], ousted
    return best
