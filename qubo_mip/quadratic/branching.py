"""Depth-first branch and bound on the Gilmore-Lawler bound and its improvements."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.quadratic.bounds import ascent_rounds, bound_of_products, level, usable_root
from qubo_mip.quadratic.heuristics import Restarts, search_by_tabu
from qubo_mip.quadratic.ledger import Ledger
from qubo_mip.quadratic.permutations import LARGEST_ORDER, cheapest_assignment
from qubo_mip.quadratic.relaxation import Estimate, Subproblem
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.operations import PENDING

_PROOF = "branch and bound"
_MOST_ENTRIES = 60_000_000
"""Of all the matrices along a path of the tree."""
_OPENING_WALKS, _ROOT_ROUNDS = 5, 15
_STEPS_PER_NODE = 4
_WORK_PER_TURN = 5_000_000


def by_lagrangian(ledger: Ledger) -> None:
    _branch_and_bound(ledger, _ROOT_ROUNDS, _STEPS_PER_NODE)


def by_gilmore_lawler(ledger: Ledger) -> None:
    _branch_and_bound(ledger, root_rounds=0, steps=1)


def by_assad_xu(ledger: Ledger) -> None:
    _branch_and_bound(ledger, root_rounds=0, steps=1, levelled=True)


def _branch_and_bound(ledger: Ledger, root_rounds: int, steps: int, levelled: bool = False) -> None:
    run, size = ledger.run, ledger.structure.size
    if ledger.costs.is_product:
        ledger.raise_bound(bound_of_products(ledger), "the Gilmore-Lawler bound")
    restarts = Restarts(ledger)
    for _ in range(_OPENING_WALKS):
        restarts.walk()
    if ledger.done or run.stop:
        return
    if size**2 * (ledger.structure.cardinality or size) // 3 > _MOST_ENTRIES:
        run.notes.append("too large for branch and bound: tabu search, with a bound at the root")
        root = None if ledger.costs.is_product else usable_root(ledger)
        ledger.raise_bound(-math.inf if root is None else root.bound, "the Gilmore-Lawler bound")
        search_by_tabu(ledger)
        return

    turns = _turns(ledger, root_rounds, steps, levelled)
    while not ledger.done and not run.stop:
        with run.phase("search"):
            next(turns)
        restarts.walk()


def _turns(ledger: Ledger, root_rounds: int, steps: int, levelled: bool) -> Iterator[None]:
    root = usable_root(ledger)
    if root is not None and len(root.matrix):
        if levelled:
            level(ledger, root)
        for _ in ascent_rounds(ledger, root, root_rounds):
            ledger.raise_bound(root.bound, "the Lagrangian bound")
            yield
    # Each entry is a subproblem and the choices to make in it.
    stack = [] if root is None else [(root, np.full(len(root.matrix), FREE, np.int8))]
    budget = _WORK_PER_TURN
    while True:
        work, budget = 0, min(budget + _WORK_PER_TURN // 4, 10 * _WORK_PER_TURN)
        while stack and work < budget and not ledger.run.stop:
            parent, choices = stack.pop()
            node = parent.under(choices) if parent.bound < ledger.cutoff else None
            if node is not None:
                stack += [(node, more) for more in _children(ledger, node, steps)]
                work += 5000 + steps * node.matrix.size
        ledger.raise_bound(min((node.bound for node, _ in stack), default=math.inf), _PROOF)
        yield


def _children(ledger: Ledger, node: Subproblem, steps: int) -> list[Bits]:
    ledger.nodes += 1
    if not len(node.matrix):
        ledger.offer(node.fixed)
        return []
    if isinstance(ledger.structure, Assignment) and node.shape.order <= LARGEST_ORDER:
        ledger.offer(node.lift(cheapest_assignment(node.shape, node.matrix)))
        return []
    estimate = node.ascend(ledger, steps, patience=2)
    node.direction = None
    if node.bound >= ledger.cutoff:
        return []
    choices = _forced(estimate, ledger.cutoff)
    free = np.flatnonzero(choices == FREE)
    if len(free) == 0 or estimate.bound == -math.inf:
        return [choices]
    if isinstance(ledger.structure, Assignment):
        return _along_a_line(node.shape, estimate, choices, ledger.cutoff - estimate.bound)
    # Branch where the bound can hardly do without the element, so that one side ends soon.
    e = free[np.argmax(np.where(estimate.x[free] > 0, estimate.penalty[free], -1))]
    without = choices.copy()
    without[e], choices[e] = 0, PENDING
    return [without, choices]


def _along_a_line(shape: Any, estimate: Estimate, choices: Bits, gap: float) -> list[Bits]:
    """One child for each cell of the row or column whose cells leave the least gap in all."""
    rise = np.where(estimate.x == 1, 0, estimate.penalty)
    work = np.where(choices == FREE, (1 - rise / gap) ** 2, 0)
    lines = np.concatenate([shape.row, shape.order + shape.column])
    total = np.bincount(lines, np.tile(work, 2))
    total[lines[np.tile(choices == PENDING, 2)]] = math.inf
    cells = np.flatnonzero(lines == total.argmin()) % len(choices)
    cells = cells[choices[cells] != 0]
    children = np.tile(choices, (len(cells), 1))
    children[np.arange(len(cells)), cells[np.argsort(-rise[cells])]] = PENDING
    return list(children)


def _forced(estimate: Estimate, cutoff: float) -> Bits:
    certain = (estimate.penalty >= cutoff - estimate.bound) | (estimate.penalty == math.inf)
    return np.where(certain, PENDING * (estimate.x == 1), FREE).astype(np.int8)
