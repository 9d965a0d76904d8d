"""Depth-first branch and bound on the Gilmore-Lawler bound and its improvements."""

import math
from collections.abc import Iterator

import numpy as np

from qubo_mip.core.arrays import FREE
from qubo_mip.quadratic.bounds import ascent_rounds, bound_of_products, level, usable_root
from qubo_mip.quadratic.easy_cases import solve_if_linearizable
from qubo_mip.quadratic.heuristics import Restarts, search_by_tabu
from qubo_mip.quadratic.node_bound import GilmoreLawlerBound
from qubo_mip.quadratic.product_bound import ProductBound, has_product_bound
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.quadratic.relaxation import Subproblem
from qubo_mip.search.nodes import Node
from qubo_mip.search.tree import Tree
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.structure import packing_weights
from qubo_mip.structures.operations import PENDING

_MOST_ENTRIES = 60_000_000
"""Of all the matrices along a path of the tree."""
_OPENING_WALKS, _ROOT_ROUNDS = 5, 15
_STEPS_PER_NODE = 4
_WORK_PER_TURN = 5_000_000
_NODES_BETWEEN_COUNTS, _TURNS_PER_ROUND = 8, 3
_FEWEST_FOR_SDP, _WORK_OF_SDP_PER_PAIR = 60, 1000
"""A knapsack's tree gets about half the time of the semidefinite bound before that is tried."""


def by_lagrangian(record: QuadraticRecord) -> None:
    if record.run.options.presolve and record.collector is None:
        solve_if_linearizable(record)
    if not record.done:
        _branch_and_bound(record, _ROOT_ROUNDS, _STEPS_PER_NODE)


def by_gilmore_lawler(record: QuadraticRecord) -> None:
    _branch_and_bound(record, root_rounds=0, steps=1)


def by_assad_xu(record: QuadraticRecord) -> None:
    _branch_and_bound(record, root_rounds=0, steps=1, levelled=True)


def can_branch(structure: Structure) -> bool:
    return structure.size**2 * (structure.cardinality or structure.size) // 3 <= _MOST_ENTRIES


def _branch_and_bound(
    record: QuadraticRecord, root_rounds: int, steps: int, levelled: bool = False
) -> None:
    run = record.run
    if record.costs.is_product:
        record.raise_bound(bound_of_products(record), "the Gilmore-Lawler bound")
    restarts = Restarts(record)
    for _ in range(_OPENING_WALKS if run.options.heuristics else 0):
        restarts.walk()
    if record.done or run.stop:
        return
    if not can_branch(record.structure):
        run.notes.append("too large for branch and bound: tabu search, with a bound at the root")
        root = None if record.costs.is_product else usable_root(record)
        record.raise_bound(-math.inf if root is None else root.bound, "the Gilmore-Lawler bound")
        search_by_tabu(record)
        return

    if has_product_bound(record) and not levelled:
        turns = _turns_on_products(record, root_rounds)
    else:
        turns = _turns(record, root_rounds, steps, levelled)
    while not (record.done or record.searched or run.stop):
        with run.phase("search"):
            next(turns, None)
        if run.options.heuristics and not record.searched:
            restarts.walk()


def _turns(record: QuadraticRecord, root_rounds: int, steps: int, levelled: bool) -> Iterator[None]:
    root, size = usable_root(record), record.structure.size
    if root is not None and len(root.matrix) and levelled:
        level(record, root)
    yield from _ascend(record, root, root_rounds)
    if root is not None and root_rounds and _suits_sdp(record):
        yield from _search_under(record, root, steps, _WORK_OF_SDP_PER_PAIR * size**2)
        root = _narrowed_by_sdp(record, root)
        yield from _ascend(record, root, root_rounds)
    if root is None:
        record.claim_no_better("propagation")
    else:
        yield from _search_under(record, root, steps)


def _ascend(record: QuadraticRecord, root: Subproblem | None, rounds: int) -> Iterator[None]:
    if root is not None and len(root.matrix):
        for _ in ascent_rounds(record, root, rounds):
            record.raise_bound(root.bound, "the Lagrangian bound")
            yield


def _suits_sdp(record: QuadraticRecord) -> bool:
    is_packing = packing_weights(record.structure) is not None
    return is_packing and record.run.options.presolve and record.structure.size >= _FEWEST_FOR_SDP


def _narrowed_by_sdp(record: QuadraticRecord, root: Subproblem) -> Subproblem | None:
    from qubo_mip.quadratic.knapsack_fixing import fixed_by_sdp

    partial = fixed_by_sdp(record)[root.fixed == FREE]
    left = (partial == FREE).sum()
    record.run.notes.append(f"the semidefinite bound left {left} of {len(root.fixed)} items")
    return root.under(np.where(partial == 1, PENDING, partial).astype(np.int8))


def _search_under(
    record: QuadraticRecord, root: Subproblem, steps: int, work: float = math.inf
) -> Iterator[None]:
    node = Node(root.fixed, root.bound, root)
    return _tree_turns(record, GilmoreLawlerBound(record, steps), node, work)


def _turns_on_products(record: QuadraticRecord, root_rounds: int) -> Iterator[None]:
    """The plain bound makes the quicker tree. The better one is for a search that is cut short."""
    node_bound = ProductBound(record)
    rounds: Iterator[None] | None = None
    for turn, _ in enumerate(_tree_turns(record, node_bound, node_bound.root), 1):
        if root_rounds and turn % _TURNS_PER_ROUND == 0 and not record.searched:
            rounds = rounds or _ascend(record, usable_root(record), root_rounds)
            next(rounds, None)
        yield


def _tree_turns(
    record: QuadraticRecord,
    node_bound: GilmoreLawlerBound | ProductBound,
    root: Node,
    most_work: float = math.inf,
) -> Iterator[None]:
    tree = Tree(record, node_bound, root, record.run, node_bytes=None)
    budget = _WORK_PER_TURN
    while not tree.finished and node_bound.work < most_work:
        budget = min(budget + _WORK_PER_TURN // 4, 10 * _WORK_PER_TURN)
        pause = min(node_bound.work + budget, most_work)
        while node_bound.work < pause and not tree.finished and not record.run.stop:
            tree.advance(_NODES_BETWEEN_COUNTS)
        yield
