"""The bounds that `bound` offers by name. Each returns a lower bound of the minimisation form."""

import functools
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from qubo_mip.conflicts.bounds.lagrangian import Lagrangian
from qubo_mip.conflicts.bounds.matroid import MatroidRelaxation
from qubo_mip.conflicts.ledger import Ledger
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.run import Run

_ROUNDS = 25

NamedBound = Callable[[ConflictData, Run], Fraction | float]


def after_propagation(compute: Callable[[Ledger], float]) -> NamedBound:
    """Decorator: run a floating-point bound on what propagation leaves."""

    @functools.wraps(compute)
    def bound(problem: ConflictData, run: Run) -> Fraction | float:
        ledger = Ledger(problem, run)
        if not ledger.settle("propagation"):
            return ledger.lower
        value, plain = -math.inf, ledger.lower
        with suppress(HaltedError), run.phase("bound"):
            value = compute(ledger)
        return max(plain, ledger.in_units(value))

    return bound


@after_propagation
def lagrangian_bound(ledger: Ledger) -> float:
    relaxation = Lagrangian.of_pairs(ledger)
    relaxation.offers = False
    relaxation.ascend_root(_ROUNDS)
    return relaxation.root.bound


@after_propagation
def matroid_bound(ledger: Ledger) -> float:
    relaxation = MatroidRelaxation(ledger)
    relaxation.offers = False
    relaxation.ascend_root(_ROUNDS)
    with suppress(HaltedError):
        relaxation.polish_root()
    return relaxation.root.bound


def lp_bound(problem: ConflictData, run: Run, formulation: str | None = None) -> Fraction | float:
    """The LP of a formulation with all its separated rows; by default the tightest with `pairs`."""
    from qubo_mip.conflicts.methods.mip import Mip
    from qubo_mip.mip.search import Search
    from qubo_mip.mip.solve import run_search

    ledger = Ledger(problem, run)
    with_pairs = [name for name in problem.family.formulations if name.endswith("pairs")]
    try:
        mip = Mip(ledger, formulation or with_pairs[-1])
    except HaltedError:
        return ledger.lower
    relaxed = replace(mip.program, integer=np.zeros_like(mip.program.integer))
    search = Search(relaxed, run, mip.formulated.callbacks)
    run_search(search, "highs")
    return max(ledger.lower, ledger.in_units(search.bound))
