"""The Lagrangian relaxation as a node bound: it prunes, fixes, offers solutions and branches."""

from typing import NamedTuple, Self

import numpy as np

from qubo_mip.conflicts.bounds.lagrangian import Dual, Lagrangian
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.adjacency import Graph
from qubo_mip.mip.program import Rows
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict
from qubo_mip.search.saved import SavedTree
from qubo_mip.search.tree import Tree
from qubo_mip.structures.operations import PENDING

TREE = "lagrangian"
_ROOT_ROUNDS = 5
_LOPSIDED = 0.05
"""Keeps a split in the running whose one side gains nothing."""


class LagrangianState(NamedTuple):
    fixed: Bits
    graph: Graph
    rows: Rows
    gain: Floats
    mass: Floats


class LagrangianBound:
    """A domain is a partial assignment of the core, and a warm start its prices and average.

    Both children are bounded as they are made, so that the branching learns early from their gains.
    """

    def __init__(self, relaxation: Lagrangian) -> None:
        self._relaxation, self._record = relaxation, relaxation.record
        self._graph = self._record.graph
        self.margin, size = self._record.margin, len(relaxation.root.partial)
        # By value and element: the gains of the bound seen, and the mass that was moved for them.
        self._gain, self._mass = np.zeros((2, size)), np.zeros((2, size))
        self.latest_average = relaxation.root.average
        """A point for the heuristics to start from."""

    def state(self) -> LagrangianState:
        own = self._relaxation
        return LagrangianState(
            own.core.fixed, self._graph, own.rows, self._gain.copy(), self._mass.copy()
        )

    @classmethod
    def restored(cls, record: ConflictRecord, state: LagrangianState) -> Self:
        record.partial, record.graph = state.fixed.copy(), state.graph
        relaxation = Lagrangian(record, state.rows)
        relaxation.set_rows(state.rows)  # they have the side rows already
        node_bound = cls(relaxation)
        node_bound._gain[:], node_bound._mass[:] = state.gain, state.mass
        return node_bound

    def tree(self, saved: SavedTree | None = None) -> Tree:
        """A saved tree must be the one whose state this was restored from."""
        root, record = self._relaxation.root, self._record
        node_bytes = 8 * len(self._relaxation.rows) + 9 * len(root.partial) + 600
        return Tree(record, self, saved or _as_node(root), record.run, node_bytes, TREE)

    def __call__(self, node: Node) -> Verdict:
        relaxation, record, (price, average) = self._relaxation, self._record, node.warm_start
        self.latest_average, moved = average, np.empty(2)
        e = _choose(relaxation.core.graph, node.domain, average, self._gain, self._mass, moved)
        if e < 0:
            record.offer(relaxation.core.lift(node.domain))
            return EXHAUSTED
        children = []
        for value in (1, 0):
            child = Dual(node.domain.copy(), price.copy(), average.copy(), node.bound)
            child.partial[e] = PENDING * value
            relaxation.bound_child(child)
            gain = max(min(child.bound, record.cutoff) - node.bound, 0)
            self._gain[value, e] += min(gain, relaxation.reach)
            self._mass[value, e] += moved[value]
            if child.bound < record.cutoff:
                children.append(_as_node(child))
        children.sort(key=lambda child: child.bound)
        return Verdict(children[0].bound, children) if children else EXHAUSTED


class LagrangianCallback:
    """For a solver's tree, which does the branching, and whose domains cover all the elements."""

    def __init__(self, relaxation: Lagrangian) -> None:
        relaxation.ascend_root(_ROOT_ROUNDS)
        self._relaxation, self.margin = relaxation, relaxation.record.margin

    def __call__(self, node: Node) -> Verdict:
        relaxation, record = self._relaxation, self._relaxation.record
        core, root = relaxation.core, relaxation.root
        known, chosen, excluded = core.lift(root.partial), node.domain == 1, node.domain == 0
        is_settled = record.dual_bound >= record.primal_bound
        if is_settled or (chosen & (known == 0)).any() or (excluded & (known > 0)).any():
            return EXHAUSTED
        known[chosen], known[excluded] = PENDING, 0
        price, average = node.warm_start or (root.price, root.average)
        dual = Dual(known[core.fixed == FREE], price.copy(), average.copy(), root.bound)
        relaxation.bound_child(dual)
        return Verdict(dual.bound, [_as_node(dual)._replace(domain=core.lift(dual.partial))])


def _as_node(dual: Dual) -> Node:
    return Node(dual.partial, dual.bound, (dual.price, dual.average))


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
