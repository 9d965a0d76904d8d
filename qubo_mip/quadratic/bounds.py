"""The bounds that `bound` offers by name. Each returns a lower bound of the minimisation form."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import FREE
from qubo_mip.core.run import Run
from qubo_mip.quadratic.ledger import Ledger
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.quadratic.relaxation import Estimate, Subproblem
from qubo_mip.structures.operations import relax

_LEVELLING_ROUNDS = 50
_ASCENT_ROUNDS, _STEPS_PER_ROUND = 200, 100
_SETTLED = 1e-3


def gilmore_lawler_bound(problem: QuadraticData, run: Run) -> Fraction | float:
    if problem.pair_costs.is_product:
        ledger = Ledger(problem, run)
        return ledger.in_units(bound_of_products(ledger))
    return _from_root(problem, run, lambda ledger, root: None)


def assad_xu_bound(problem: QuadraticData, run: Run) -> Fraction | float:
    return _from_root(problem, run, level)


def lagrangian_bound(problem: QuadraticData, run: Run) -> Fraction | float:
    def split(ledger: Ledger, root: Subproblem) -> None:
        for _ in ascent_rounds(ledger, root, _ASCENT_ROUNDS):
            pass

    return _from_root(problem, run, split)


def bound_of_products(ledger: Ledger) -> float:
    """The least sum of products pairs the ascending flows with the descending distances."""
    flows, _, distances, _ = ledger.costs
    size = len(flows)
    outward, away = (
        np.sort(m[~np.eye(size, dtype=np.bool_)].reshape(size, -1)) for m in (flows, distances)
    )
    share = ledger.costs.diagonal() + (outward @ away[:, ::-1].T).ravel()
    return relax(ledger.structure.shape(), share, np.empty(size**2)) - ledger.noise


def usable_root(ledger: Ledger) -> Subproblem | None:
    """The whole problem with its Gilmore-Lawler bound, less the elements that no solution holds."""
    root = Subproblem.whole(ledger)
    while root is not None and len(root.matrix):
        estimate = root.ascend(ledger, steps=1)
        if estimate.bound > -math.inf:
            break
        root = root.under(np.where(estimate.penalty == math.inf, 0, FREE).astype(np.int8))
    return root


def level(ledger: Ledger, root: Subproblem) -> None:
    """With k elements, p_f may be added to each q(e, f) if q(f, f) loses (k - 1) p_f."""
    others = (ledger.structure.cardinality or 0) - int((root.fixed == 1).sum()) - 1
    estimate = root.ascend(ledger, steps=1)
    for _ in range(_LEVELLING_ROUNDS):
        before = root.bound
        shift = (estimate.share - estimate.share.mean()) / (others + 1)
        root.matrix += shift - np.diag((others + 1) * shift)
        estimate = root.ascend(ledger, steps=1)
        if ledger.run.stop or root.bound - before <= 1e-6 * abs(before):
            return


def ascent_rounds(ledger: Ledger, root: Subproblem, most: int) -> Iterator[Estimate]:
    bounds = [root.bound]
    while len(bounds) <= most and not ledger.run.stop and root.bound < ledger.cutoff:
        yield root.ascend(ledger, _STEPS_PER_ROUND)
        bounds.append(root.bound)
        slow = len(bounds) > 3 and bounds[-1] - bounds[-3] < _SETTLED * (bounds[-1] - bounds[0])
        if slow or root.stride < _SETTLED**2:
            return


def _from_root(
    problem: QuadraticData, run: Run, improve: Callable[[Ledger, Subproblem], None]
) -> Fraction | float:
    ledger = Ledger(problem, run)
    root = usable_root(ledger)
    if root is None:
        return math.inf
    if not len(root.matrix):
        return problem.value_at(problem.cost(root.fixed))
    improve(ledger, root)
    return ledger.in_units(root.bound)
