"""Tabu search that hands the elements of its best points to a small MIP (Zhang 7.3.2)."""

from collections.abc import Callable

import numpy as np

from qubo_mip.conflicts.heuristics.walk import TABU, Walker
from qubo_mip.conflicts.methods.heuristic import repeat_walks
from qubo_mip.conflicts.methods.mip import Mip
from qubo_mip.conflicts.propagation import assume
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE, Bits, Floats, Mask
from qubo_mip.structures.operations import PENDING

_WALKS_PER_MIP, _STEPS_PER_WALK = 3, 200
_KEPT_CELLS = 10
_SECONDS_PER_MIP = 5.0

_Fixer = Callable[[Walker, Floats, Mask], Bits]
"""From each element's frequency and recency, the fixings of the next MIP."""


def search_by_frequency(record: ConflictRecord) -> None:
    """Algorithm 7.2: fix the most frequent cells that fit together, and solve the rest."""

    def keep_frequent(walker: Walker, frequency: Floats, _: Mask) -> Bits:
        core, kept = walker.core, min(_KEPT_CELLS, int(walker.x.sum()) // 2)
        partial = np.full(len(frequency), FREE, np.int8)
        trial = np.empty(len(frequency), np.int8)
        for e in np.argsort(-frequency)[: np.count_nonzero(frequency >= 1)].tolist():
            wanted = partial[e] == FREE and (partial == 1).sum() < kept
            if wanted and assume(core.shape, core.graph, partial, e, PENDING, trial):
                partial[:] = trial
        return partial

    _guided(record, keep_frequent)


def search_by_mutation(record: ConflictRecord) -> None:
    """Algorithm 7.3: solve over the recent cells, the most frequent third, and the incumbent."""

    def keep_recent(walker: Walker, frequency: Floats, recent: Mask) -> Bits:
        allowed = recent | (frequency >= np.quantile(frequency, 2 / 3))
        if record.incumbent is not None:
            allowed |= record.incumbent[walker.core.fixed == FREE] == 1
        return np.where(allowed, FREE, 0).astype(np.int8)

    _guided(record, keep_recent)


def _guided(record: ConflictRecord, fixer: _Fixer) -> None:
    run, mip = record.run, Mip(record, record.run.options.formulation)
    record.formulation = mip.formulation
    counts = np.zeros((record.partial == FREE).sum())

    def turn(walker: Walker) -> None:
        recent = sum(walker.walk(TABU, _STEPS_PER_WALK) for _ in range(_WALKS_PER_MIP))
        counts[:] += recent
        frequency = counts + walker.random.random(len(counts))  # ties fall differently each turn
        fixings = walker.core.lift(fixer(walker, frequency, np.asarray(recent) > 0))
        recorded = mip.search(fixings, run.within(_SECONDS_PER_MIP))
        recorded.find_solutions(run.options.solver or "highs")
        search = recorded.search
        if search.point is not None:
            walker.x = search.point[: len(fixings)][walker.core.fixed == FREE].astype(np.int8)

    repeat_walks(record, turn, patience=3)
