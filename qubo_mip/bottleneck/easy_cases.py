"""Costs that linear bottleneck problems solve (Zhang 4.3).

Decomposable, non-negative multiplicative, comparable and graded costs share one property: the
columns (or the rows) can be put in an order in which every row ascends. Then the objective is the
largest entry, over the chosen rows, of the last chosen column.

The diagonal may be out of line, as when it is zero (Corollaries 27, 31 and 33). Then the last
element's own row and the diagonal count too, and each of those is still one number an element.
"""

import numpy as np

from qubo_mip.bottleneck.problem import MatrixBottleneckData
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.conflicts.methods.branch import any_solution
from qubo_mip.conflicts.problem import without_conflicts
from qubo_mip.core.arrays import FREE, Floats, Indices, Mask
from qubo_mip.core.errors import HaltedError

_SAMPLES = (16, 256)


def solve_if_graded(record: BottleneckRecord) -> None:
    problem = record.problem
    if not isinstance(problem, MatrixBottleneckData):
        return
    for levels in (problem.pair_costs.left, problem.pair_costs.left.T):
        order = np.argsort(levels.sum(axis=0), kind="stable")
        if all((np.diff(row[order]) >= 0).all() for row in levels):
            record.run.notes.append(f"the costs are {_kind(problem)}: linear bottleneck problems")
            _sweep(record, order)
            return
    for levels in (problem.pair_costs.left, problem.pair_costs.left.T):
        if (found := _order_off_diagonal(levels)) is not None:
            record.run.notes.append(
                "the costs are graded off the diagonal: linear bottleneck problems"
            )
            _sweep(record, found)
            return


def _order_off_diagonal(levels: Floats) -> Indices | None:
    """An order of the columns in which each row ascends, but for its diagonal entry."""
    # Any subset of the elements inherits the property, so a few of them refute most matrices.
    for step in (len(levels) // size for size in _SAMPLES):
        if step > 1 and _checked_order(levels[::step, ::step]) is None:
            return None
    return _checked_order(levels)


def _checked_order(levels: Floats) -> Indices | None:
    # Two columns are compared by their sums over all other rows. Sums of ranks are exact.
    without = levels.sum(axis=0) - levels.diagonal() - levels
    precedes = without > without.T
    waiting, order = precedes.sum(axis=0), np.empty(len(levels), np.int64)
    for place in range(len(levels)):
        first = order[place] = waiting.argmin()
        if waiting[first]:
            return None
        waiting -= precedes[first]
        waiting[first] = len(levels)
    ascends = all((np.diff(row[order[order != e]]) >= 0).all() for e, row in enumerate(levels))
    return order if ascends else None


def _sweep(record: BottleneckRecord, order: Indices) -> None:
    """With each column in turn as the last, bisect for the least threshold on it."""
    allowed, alone = np.zeros(len(order), np.bool_), record.problem.pair_costs.diagonal()
    for last in order.tolist():
        allowed[last], column = True, np.maximum(record.problem.row(last), alone)
        candidates = np.unique(column[allowed & (column <= record.improving)])
        low, high, tried = 0, len(candidates), len(candidates) - 1
        while low < high:
            if offer_any_within(record, allowed & (column <= candidates[tried])):
                high = tried
            else:
                low = tried + 1
            tried = (low + high) // 2
    record.claim_no_better("linear bottleneck problems")


def offer_any_within(record: BottleneckRecord, allowed: Mask) -> bool:
    """Whether the structure has a solution among these elements."""
    partial = np.where(allowed, FREE, 0).astype(np.int8)
    answer = any_solution(without_conflicts(record.structure, partial), record.run)
    if answer.incumbent is not None:
        record.offer(answer.incumbent)
    if record.run.stop:
        raise HaltedError
    return answer.incumbent is not None


def _kind(problem: MatrixBottleneckData) -> str:
    """The best-known name that fits. Nothing but the note depends on it."""
    ranks = problem.pair_costs.left
    for combine, least in ((np.maximum, np.min), (np.minimum, np.max)):
        if (ranks == combine.outer(least(ranks, axis=1), least(ranks, axis=0))).all():
            return "comparable"
    Q = (problem.values / np.abs(problem.values).max()).astype(np.float64)[ranks.astype(np.int64)]
    i, j = np.unravel_index(np.abs(Q).argmax(), Q.shape)
    if np.abs(Q + Q[i, j] - np.add.outer(Q[:, j], Q[i])).max() < 1e-14:
        return "decomposable"
    if np.abs(Q * Q[i, j] - np.outer(Q[:, j], Q[i])).max() < 1e-14:
        return "multiplicative"
    return "graded"
