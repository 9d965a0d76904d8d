"""The heuristics of Zhang 5.4, 6.4 and 7.4. They prove nothing unless a bound is met."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.bottleneck.bandwidth.layouts import LayoutSearch
from qubo_mip.bottleneck.bandwidth.problem import BandwidthData
from qubo_mip.bottleneck.easy_cases import offer_any_within
from qubo_mip.bottleneck.probes.solver import probe_by_solver
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.conflicts.propagation import assume, no_conflicts, propagate
from qubo_mip.core.arrays import FREE
from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.problem import Qubo
from qubo_mip.structures.linear.structure import LinearSystem
from qubo_mip.structures.operations import PENDING, demand
from qubo_mip.structures.pair_walk import PairWalker

_GREEDINESS = (1, 3, 5) * 5
_TABU_WORK, _TABU_TENURE = 1_500_000, 12
_SHAKES = 5
_SECONDS_PER_SHORT_MIP = 2.0
_QUBO_PATIENCE = 20


def semi_greedy(record: BottleneckRecord, greediness: tuple[int, ...] = _GREEDINESS) -> None:
    """Algorithms 6.2 and 7.4: from a random element, add one of the few that cost least so far."""
    problem, random = record.problem, np.random.default_rng(record.run.options.seed)
    shape = record.structure.shape()
    unopposed = no_conflicts(record.structure.size)
    options = np.empty(record.structure.size, np.int64)
    for choices in greediness:
        partial = np.full(len(options), FREE, np.int8)
        level = problem.pair_costs.diagonal()
        trial, counted = partial.copy(), np.zeros(len(options), np.bool_)
        alive = propagate(shape, unopposed, partial)
        while alive and demand(shape, partial, options):
            halt_if_stopped()
            for e in np.flatnonzero((partial == 1) & ~counted).tolist():
                level, counted[e] = np.maximum(level, problem.row(e)), True
            free = np.flatnonzero(partial == FREE)
            few = min(len(free), choices if counted.any() else 1 + len(free) // 4)
            e = int(random.choice(free[np.argpartition(level[free], few - 1)[:few]]))
            alive = any(
                assume(shape, unopposed, partial, e, value, trial) for value in (PENDING, 0)
            )
            partial, trial = trial, partial
        if alive:
            record.offer(partial == 1)


def delete_costly_pairs(record: BottleneckRecord) -> None:
    """Algorithm 5.2: keep the elements with no pair above a threshold, the lowest that will do."""
    worst = np.empty(record.structure.size)
    groups = record.structure.exclusive_groups()
    for e in range(len(worst)):
        halt_if_stopped()
        possible = (groups != groups[:, [e]]).all(axis=0) | (np.arange(len(worst)) == e)
        worst[e] = record.problem.row(e)[possible].max()
    candidates = np.unique(worst)
    low, high = 0, len(candidates)
    while low < high:
        middle = (low + high) // 2
        if offer_any_within(record, worst <= candidates[middle]):
            high = middle
        else:
            low = middle + 1


class Improver(Protocol):
    def attempt(self, threshold: float) -> None:
        """Look for some hundredths of a second for a solution within the threshold."""


class _ShakenTabu:
    """Tabu search on the number of pairs above the threshold. A shake follows each failure."""

    def __init__(self, record: BottleneckRecord) -> None:
        assert record.incumbent is not None
        self._record, self._x = record, record.incumbent.copy()
        self._walker = PairWalker(record.structure.shape(), record.problem.pair_costs, record.run)

    def attempt(self, threshold: float) -> None:
        record, work = self._record, max(_TABU_WORK, 300 * len(self._x))
        self._x = self._walker.walk(self._x, work, _TABU_TENURE, threshold)
        record.offer(self._x)
        if record.primal_bound > threshold:
            self._walker.shake(self._x, 2 + min(int(self._x.sum()) // 5, 8))


def improver_for(record: BottleneckRecord) -> Improver | None:
    """Also give the record a first solution. None if there is none to be had."""
    if isinstance(record.problem, BandwidthData):
        return LayoutSearch(record, record.problem)
    if not offer_any_within(record, np.ones(record.structure.size, np.bool_)):
        record.refute(math.inf, "the structure, which has no solution")
        return None
    return _ShakenTabu(record)


def cross_examine(record: BottleneckRecord) -> None:
    """One walk in search of a solution that a solver has ruled out."""
    if not isinstance(record.problem, BandwidthData):
        _ShakenTabu(record).attempt(record.improving)


def bisect_hopefully(
    record: BottleneckRecord, attempt: Callable[[float], None], tries: int = 1
) -> None:
    """Binary search that takes a failed attempt for a no, but does not record it as one."""
    low = record.dual_bound
    while low < record.primal_bound:
        threshold = record.between(low, record.primal_bound)
        for _ in range(tries):
            if record.primal_bound > threshold:
                halt_if_stopped()
                attempt(threshold)
        if record.primal_bound > threshold:
            low = record.problem.next_level(threshold)


def bisect_by_tabu(record: BottleneckRecord) -> None:
    """Algorithms 5.3 and 7.5. With a time limit, the rest of it goes to further shakes."""
    improver = improver_for(record)
    if improver is not None:
        bisect_hopefully(record, improver.attempt, 1 + _SHAKES)
        while math.isfinite(record.run.remaining) and not record.done and not record.run.stop:
            improver.attempt(record.improving)


def bisect_by_short_mips(record: BottleneckRecord) -> None:
    """Zhang's AQKT_KPC and AQAT_CPX: each attempt is a short run of the conflict model."""

    def attempt(threshold: float) -> None:
        probe_by_solver(record, threshold, record.run.within(_SECONDS_PER_SHORT_MIP))

    if improver_for(record) is not None:
        bisect_hopefully(record, attempt)


def bisect_by_qubo(record: BottleneckRecord) -> None:
    """AQKT_UQP: maximise the weight, less a penalty for each pair above the threshold."""
    assert isinstance(record.structure, LinearSystem)
    row, levels = record.structure.covering_row(), record.problem.pair_costs.left
    if row is None:
        raise InputError(
            "the method approximate-qubo needs a knapsack that must reach its capacity"
        )
    weight = np.maximum(-row.whole >> max(0, int(-row.whole.min(initial=0)).bit_length() - 30), 0)

    def attempt(threshold: float) -> None:
        first, second = np.nonzero(np.triu(np.maximum(levels, levels.T) > threshold))
        penalty = np.maximum(weight[first], weight[second]) + 1
        places = np.append(first, row.columns), np.append(second, row.columns)
        Q = coo_array((np.append(penalty, -weight), places), levels.shape)
        f = data_of(Qubo(Q)).polynomial
        for x in improvements(f, np.zeros(len(levels), np.int8), _QUBO_PATIENCE, record.run):
            record.offer(x)
            if record.primal_bound <= threshold:
                return

    if improver_for(record) is not None:
        bisect_hopefully(record, attempt)
