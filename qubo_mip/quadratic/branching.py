"""Depth-first branch and bound on the Gilmore-Lawler bound and its improvements."""

import itertools
import math
from collections.abc import Callable, Iterator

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
from qubo_mip.search.resuming import saved_tree
from qubo_mip.search.saved import SavedTree
from qubo_mip.search.tree import Tree
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.structure import packing_weights
from qubo_mip.structures.operations import PENDING

_PRODUCTS, _ELEMENTS = "products", "gilmore-lawler"
_MOST_ENTRIES = 60_000_000
"""Of all the matrices along a path of the tree."""
_OPENING_WALKS, _ROOT_ROUNDS = 5, 15
_STEPS_PER_NODE = 4
_WORK_PER_TURN = 5_000_000
_FEWEST_NODES_PER_TURN, _TURNS_PER_ROUND = 8, 3
_FEWEST_FOR_SDP, _WORK_OF_SDP_PER_PAIR = 60, 1000
"""A knapsack's tree gets about half the time of the semidefinite bound before that is tried."""


def by_lagrangian(record: QuadraticRecord) -> None:
    if record.run.options.presolve and record.collector is None and not record.trees:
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
    for _ in range(_OPENING_WALKS if run.options.heuristics and not record.trees else 0):
        restarts.walk()
    if record.done or run.stop:
        return
    if not can_branch(record.structure):
        run.notes.append("too large for branch and bound: tabu search, with a bound at the root")
        root = None if record.costs.is_product else usable_root(record)
        record.raise_bound(-math.inf if root is None else root.bound, "the Gilmore-Lawler bound")
        search_by_tabu(record)
        return

    def walk() -> None:
        if run.options.heuristics:
            restarts.walk()

    if has_product_bound(record) and not levelled:
        _search_products(record, root_rounds, walk)
    else:
        _search_elements(record, root_rounds, steps, levelled, walk)


def _is_over(record: QuadraticRecord) -> bool:
    return record.done or record.searched or record.run.stop is not None


def _search_elements(
    record: QuadraticRecord, root_rounds: int, steps: int, levelled: bool, walk: Callable[[], None]
) -> None:
    run, node_bound = record.run, GilmoreLawlerBound(record, steps)
    start: SavedTree | Node | None = saved_tree(record, _ELEMENTS)
    if start is None:
        root = _strong_root(record, root_rounds, steps, levelled, walk)
        if _is_over(record):
            return
        if root is None:
            record.claim_no_better("propagation")
            return
        start = Node(root.fixed, root.bound, root)
    _take_turns(record, Tree(record, node_bound, start, run, None, _ELEMENTS), node_bound, walk)


def _strong_root(
    record: QuadraticRecord, rounds: int, steps: int, levelled: bool, walk: Callable[[], None]
) -> Subproblem | None:
    """None if nothing better than the incumbent is left."""
    run = record.run

    def ascend() -> None:
        ascent = _ascend(record, root, rounds)
        while not _is_over(record):
            with run.phase("search"):
                if next(ascent, True):
                    return
            walk()

    with run.phase("search"):
        root = usable_root(record)
        if root is not None and len(root.matrix) and levelled:
            level(record, root)
    ascend()
    if root is not None and rounds and _suits_sdp(record):
        node_bound = GilmoreLawlerBound(record, steps)
        trial = Tree(record, node_bound, Node(root.fixed, root.bound, root), run, None)
        _take_turns(record, trial, node_bound, walk, _WORK_OF_SDP_PER_PAIR * len(root.fixed) ** 2)
        if not _is_over(record):
            with run.phase("search"):
                root = _narrowed_by_sdp(record, root)
            ascend()
    return root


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


def _search_products(record: QuadraticRecord, root_rounds: int, walk: Callable[[], None]) -> None:
    """The plain bound makes the quicker tree. The better one is for a search that is cut short."""
    node_bound, turns = ProductBound(record), itertools.count(1)
    ascent: Iterator[None] | None = None

    def ascend_and_walk() -> None:
        nonlocal ascent
        if root_rounds and next(turns) % _TURNS_PER_ROUND == 0:
            with record.run.phase("search"):
                ascent = ascent or _ascend(record, usable_root(record), root_rounds)
                next(ascent, None)
        walk()

    start = saved_tree(record, _PRODUCTS) or node_bound.root
    tree = Tree(record, node_bound, start, record.run, None, _PRODUCTS)
    _take_turns(record, tree, node_bound, ascend_and_walk)


def _take_turns(
    record: QuadraticRecord,
    tree: Tree,
    node_bound: GilmoreLawlerBound | ProductBound,
    between: Callable[[], None],
    most_work: float = math.inf,
) -> None:
    run, budget, pause = record.run, _WORK_PER_TURN, 0.0

    def is_spent() -> bool:
        return node_bound.work >= pause

    while not _is_over(record) and not tree.finished and node_bound.work < most_work:
        budget = min(budget + _WORK_PER_TURN // 4, 10 * _WORK_PER_TURN)
        pause = min(node_bound.work + budget * run.threads, most_work)
        with run.phase("search"):
            tree.advance(_FEWEST_NODES_PER_TURN * run.threads, until=is_spent)
        if not _is_over(record):
            with tree.going_on():
                between()
