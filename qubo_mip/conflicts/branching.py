"""The Lagrangian relaxation as a node bound: it prunes, fixes, offers solutions and branches."""

from typing import NamedTuple

import numpy as np

from qubo_mip.conflicts.bounds.lagrangian import Dual, Lagrangian
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.adjacency import Graph
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict, split
from qubo_mip.search.tree import Tree
from qubo_mip.structures.operations import PENDING

_ROOT_ROUNDS = 5
_LOPSIDED = 0.05
"""Keeps a split in the running whose one side gains nothing."""


class WarmStart(NamedTuple):
    price: Floats
    average: Floats
    element: int
    """The one that was branched on."""
    moved: Floats
    """For each of its values, the mass of the average that it displaces."""


class LagrangianBound:
    """A domain is a partial assignment of the core. The branching learns from the gains seen."""

    def __init__(self, relaxation: Lagrangian) -> None:
        self._relaxation, self._record = relaxation, relaxation.record
        self.margin, size = self._record.margin, len(relaxation.root.partial)
        # By value and element: the gains of the bound seen, and the mass that was moved for them.
        self._gain, self._mass = np.zeros((2, size)), np.zeros((2, size))
        self.latest_average = relaxation.root.average
        """A point for the heuristics to start from."""

    def tree(self) -> Tree:
        root = self._relaxation.root
        node_bytes = 8 * len(root.price) + 9 * len(root.partial) + 600
        return Tree(
            self._record, self, Node(root.partial, root.bound), self._record.run, node_bytes
        )

    def __call__(self, node: Node) -> Verdict:
        relaxation, record, parent = self._relaxation, self._record, node.warm_start
        start = parent or relaxation.root
        dual = Dual(node.domain.copy(), start.price.copy(), start.average.copy(), node.bound)
        relaxation.bound_child(dual)
        if parent is not None and node.bound > -np.inf:
            value, gain = int(node.domain[parent.element] > 0), min(dual.bound, record.cutoff)
            self._gain[value, parent.element] += min(max(gain - node.bound, 0), relaxation.reach)
            self._mass[value, parent.element] += parent.moved[value]
        if dual.bound >= record.cutoff:
            return EXHAUSTED
        self.latest_average, moved = dual.average, np.empty(2)
        graph = relaxation.core.graph
        e = _choose(graph, dual.partial, dual.average, self._gain, self._mass, moved)
        if e < 0:
            record.offer(relaxation.core.lift(dual.partial))
            return EXHAUSTED
        values = (PENDING, 0) if dual.average[e] > 0.5 else (0, PENDING)
        warm_start = WarmStart(dual.price, dual.average, e, moved)
        return Verdict(dual.bound, split(dual.partial, e, *values), warm_start)


class LagrangianCallback:
    """The same for a solver's tree, whose domains cover all elements and lack our fixings."""

    def __init__(self, relaxation: Lagrangian) -> None:
        relaxation.ascend_root(_ROOT_ROUNDS)
        self._bound, self._core = LagrangianBound(relaxation), relaxation.core
        self._known = relaxation.core.lift(relaxation.root.partial)
        self._record, self.margin = relaxation.record, self._bound.margin

    def __call__(self, node: Node) -> Verdict:
        known, chosen, excluded = self._known, node.domain == 1, node.domain == 0
        is_settled = self._record.dual_bound >= self._record.primal_bound
        if is_settled or (chosen & (known == 0)).any() or (excluded & (known > 0)).any():
            return EXHAUSTED
        partial = np.where(chosen, PENDING, np.where(excluded, 0, known)).astype(np.int8)
        verdict = self._bound(node._replace(domain=partial[self._core.fixed == FREE]))
        return verdict._replace(children=list(map(self._core.lift, verdict.children)))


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
