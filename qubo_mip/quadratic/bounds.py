"""The bounds that `bound` offers by name. Each returns a lower bound of the minimisation form."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import FREE
from qubo_mip.core.run import Run
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.quadratic.relaxation import Estimate, Subproblem
from qubo_mip.quadratic.side_prices import SidePrices
from qubo_mip.structures.operations import relax

_LEVELLING_ROUNDS = 50
_ASCENT_ROUNDS, _STEPS_PER_ROUND = 200, 100
_SETTLED = 1e-3


def gilmore_lawler_bound(problem: QuadraticData, run: Run) -> Fraction | float:
    if problem.pair_costs.is_product:
        record = QuadraticRecord(problem, run)
        return record.as_value(bound_of_products(record))
    return _from_root(problem, run, lambda record, root: None)


def assad_xu_bound(problem: QuadraticData, run: Run) -> Fraction | float:
    return _from_root(problem, run, level)


def lagrangian_bound(
    problem: QuadraticData, run: Run, rounds: int = _ASCENT_ROUNDS
) -> Fraction | float:
    def split(record: QuadraticRecord, root: Subproblem) -> None:
        for _ in ascent_rounds(record, root, rounds):
            pass

    return _from_root(problem, run, split)


def bound_of_products(record: QuadraticRecord) -> float:
    """The least sum of products pairs the ascending flows with the descending distances.

    A location that stays empty counts as a facility with no flows.
    """
    flows, _, distances, _ = record.costs
    padded = np.pad(flows, (0, len(distances) - len(flows)))
    elsewhere = ~np.eye(len(distances), dtype=np.bool_)
    outward, away = (np.sort(m[elsewhere].reshape(len(m), -1)) for m in (padded, distances))
    share = record.costs.diagonal() + (outward[: len(flows)] @ away[:, ::-1].T).ravel()
    return relax(record.structure.shape(), share, np.empty(len(share))) - record.noise


def usable_root(record: QuadraticRecord) -> Subproblem | None:
    """The whole problem with its Gilmore-Lawler bound, less the elements that no solution holds."""
    root = Subproblem.whole(record)
    while root is not None and len(root.matrix):
        estimate = root.ascend(record, steps=1)
        if estimate.bound > -math.inf:
            break
        root = root.under(np.where(estimate.penalty == math.inf, 0, FREE).astype(np.int8))
    return root


def level(record: QuadraticRecord, root: Subproblem) -> None:
    """Assad and Xu: with k elements, each q(e, f) may gain p_f if q(f, f) loses (k - 1) p_f."""
    others = (record.structure.cardinality or 0) - int((root.fixed == 1).sum()) - 1
    estimate = root.ascend(record, steps=1)
    for _ in range(_LEVELLING_ROUNDS):
        before = root.bound
        shift = (estimate.share - estimate.share.mean()) / (others + 1)
        root.matrix += shift - np.diag((others + 1) * shift)
        estimate = root.ascend(record, steps=1)
        if record.run.stop or root.bound - before <= 1e-6 * abs(before):
            return


def ascent_rounds(record: QuadraticRecord, root: Subproblem, most: int) -> Iterator[Estimate]:
    bounds = [root.bound]
    prices = None if record.structure.side_rows() is None else SidePrices(record, root)
    while len(bounds) <= most and not record.run.stop and root.bound < record.cutoff:
        estimate = root.ascend(record, _STEPS_PER_ROUND)
        yield estimate
        if prices is not None and estimate.bound > -math.inf:
            prices.adjust(estimate.share)
        bounds.append(root.bound)
        slow = len(bounds) > 3 and bounds[-1] - bounds[-3] < _SETTLED * (bounds[-1] - bounds[0])
        if slow or root.stride < _SETTLED**2:
            return


def _from_root(
    problem: QuadraticData, run: Run, improve: Callable[[QuadraticRecord, Subproblem], None]
) -> Fraction | float:
    record = QuadraticRecord(problem, run)
    root = usable_root(record)
    if root is None:
        return math.inf
    if not len(root.matrix):
        return problem.value_at(problem.cost(root.fixed))
    improve(record, root)
    return record.as_value(root.bound)
