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
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.run import Run
from qubo_mip.graphs.matching import partition_by_matching

_ROUNDS = 25

NamedBound = Callable[[ConflictData, Run], Fraction | float]


def after_propagation(compute: Callable[[ConflictRecord], float]) -> NamedBound:
    """Decorator: run a floating-point bound on what propagation leaves."""

    @functools.wraps(compute)
    def bound(problem: ConflictData, run: Run) -> Fraction | float:
        record = ConflictRecord(problem, run)
        if not record.settle("propagation"):
            return record.lower
        value, plain = -math.inf, record.lower
        with suppress(HaltedError), run.phase("bound"):
            value = compute(record)
        return max(plain, record.as_value(value))

    return bound


@after_propagation
def lagrangian_bound(record: ConflictRecord) -> float:
    relaxation = Lagrangian.of_pairs(record)
    relaxation.offers = False
    relaxation.ascend_root(_ROUNDS)
    return relaxation.root.bound


@after_propagation
def matroid_bound(record: ConflictRecord) -> float:
    return _polished(MatroidRelaxation(record))


@after_propagation
def matching_bound(record: ConflictRecord) -> float:
    """The cliques are the pairs of a maximum matching: Zhang's matching heuristic."""
    return _polished(MatroidRelaxation(record, partition_by_matching))


def _polished(relaxation: MatroidRelaxation) -> float:
    relaxation.offers = False
    relaxation.ascend_root(_ROUNDS)
    with suppress(HaltedError):
        relaxation.polish_root()
    return relaxation.root.bound


def lp_bound(problem: ConflictData, run: Run, formulation: str | None = None) -> Fraction | float:
    """The LP of a formulation with all its separated rows; by default the tightest with `pairs`."""
    from qubo_mip.conflicts.methods.mip import Mip
    from qubo_mip.mip.solve import run_search
    from qubo_mip.mip.solver_search import SolverSearch

    record = ConflictRecord(problem, run)
    with_pairs = [name for name in problem.family.formulations if name.endswith("pairs")]
    try:
        mip = Mip(record, formulation or with_pairs[-1])
    except HaltedError:
        return record.lower
    relaxed = replace(mip.program, integer=np.zeros_like(mip.program.integer))
    search = SolverSearch(relaxed, run, mip.formulated.callbacks)
    run_search(search, "highs")
    return max(record.lower, record.as_value(search.bound))
