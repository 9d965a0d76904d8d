"""The Gilmore-Lawler bound as a node bound: it prunes, fixes, branches and ends small subtrees."""

import math
from functools import partial
from typing import Self

import numpy as np

from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.quadratic.relaxation import Estimate, Subproblem
from qubo_mip.quadratic.subtrees.knapsack import search_knapsack
from qubo_mip.quadratic.subtrees.limits import Limits, Outcome, searched
from qubo_mip.quadratic.subtrees.permutations import (
    LARGEST_ORDER,
    LARGEST_WIDTH,
    cheapest_assignment,
)
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict
from qubo_mip.structures.assignment.kernels import AssignmentShape
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.linear.structure import packing_weights
from qubo_mip.structures.operations import PENDING

_WORK_OF_ANY_NODE = 5000


class GilmoreLawlerBound:
    """A domain is a partial assignment of all elements, and a warm start a `Subproblem`."""

    def __init__(self, record: QuadraticRecord, steps: int) -> None:
        self._record, self._steps, self.margin = record, steps, record.margin
        self._is_assignment = isinstance(record.structure, Assignment)
        self._is_packing = packing_weights(record.structure) is not None
        self.work = 0

    def state(self) -> int:
        return self._steps

    @classmethod
    def restored(cls, record: QuadraticRecord, state: int) -> Self:
        return cls(record, state)

    def __call__(self, node: Node) -> Verdict:
        record, parent = self._record, node.warm_start
        rest: Subproblem | None = parent.under(node.domain[parent.fixed == FREE])
        if rest is None:
            return EXHAUSTED
        self.work += _WORK_OF_ANY_NODE + self._steps * rest.matrix.size
        if not len(rest.matrix):
            record.offer(rest.fixed)
            return EXHAUSTED
        if self._is_assignment and _has_few_assignments(rest.shape):
            x, lowest = cheapest_assignment(rest.shape, rest.matrix)
            rest.bound = max(rest.bound, rest.constant + lowest - record.noise)
            if rest.bound < record.cutoff:
                record.offer(rest.lift(x))
            if rest.bound >= record.cutoff:  # otherwise rounding may hide a better one
                return EXHAUSTED
        estimate = rest.ascend(record, self._steps, patience=2)
        rest.direction, cutoff = None, record.cutoff
        if rest.bound >= cutoff:
            return EXHAUSTED
        if self._is_packing and estimate.bound > -math.inf:
            outcome = searched(record, partial(_search_items, rest))
            self.work += outcome.work
            if outcome.threshold >= record.cutoff:
                bound = rest.bound if outcome.open_nodes else math.inf
                return Verdict(bound, outcome.open_nodes, outcome.nodes - 1)
        choices = self._children(rest, estimate, cutoff)
        children = [Node(rest.lift(own), warm_start=rest) for own in choices]
        return Verdict(rest.bound, children) if children else EXHAUSTED

    def _children(self, rest: Subproblem, estimate: Estimate, cutoff: float) -> list[Bits]:
        choices = _forced(estimate, cutoff)
        free = np.flatnonzero(choices == FREE)
        if len(free) == 0 or estimate.bound == -math.inf:
            return [choices]
        if self._is_assignment:
            return _along_a_line(rest.shape, estimate, choices, cutoff - estimate.bound)
        # Branch where the bound can hardly do without the element, so that one side ends soon.
        e = free[np.argmax(np.where(estimate.x[free] > 0, estimate.penalty[free], -1))]
        without = choices.copy()
        choices[e], without[e] = PENDING, 0
        return [choices, without]


def _search_items(rest: Subproblem, limits: Limits) -> Outcome:
    shape = rest.shape
    outcome = search_knapsack(rest.matrix, rest.constant, shape.value, shape.limit[0], limits)
    pending = (np.where(own.domain == 1, PENDING, own.domain) for own in outcome.open_nodes)
    return outcome._replace(
        solution=None if outcome.solution is None else rest.lift(outcome.solution),
        open_nodes=[Node(rest.lift(own), warm_start=rest) for own in pending],
    )


def _has_few_assignments(shape: AssignmentShape) -> bool:
    is_small = shape.order <= LARGEST_ORDER and shape.width <= LARGEST_WIDTH
    return is_small and math.perm(shape.width, shape.order) <= math.factorial(LARGEST_ORDER)


def _along_a_line(
    shape: AssignmentShape, estimate: Estimate, choices: Bits, gap: float
) -> list[Bits]:
    """One child for each cell of the row or column whose cells leave the least gap in all."""
    rise = np.where(estimate.x == 1, 0, estimate.penalty)
    work = np.where(choices == FREE, (1 - rise / gap) ** 2, 0)
    sides = 2 if shape.order == shape.width else 1  # a spare column need not have a cell
    lines = np.concatenate([shape.row, shape.order + shape.column][:sides])
    total = np.bincount(lines, np.tile(work, sides))
    total[lines[np.tile(choices == PENDING, sides)]] = math.inf
    cells = np.flatnonzero(lines == total.argmin()) % len(choices)
    cells = cells[choices[cells] != 0]
    children = np.tile(choices, (len(cells), 1))
    children[np.arange(len(cells)), cells[np.argsort(-rise[cells])]] = PENDING
    return list(children[::-1])


def _forced(estimate: Estimate, cutoff: float) -> Bits:
    certain = (estimate.penalty >= cutoff - estimate.bound) | (estimate.penalty == math.inf)
    return np.where(certain, PENDING * (estimate.x == 1), FREE).astype(np.int8)
