"""The heuristics of Zhang 5.4, 6.4 and 7.4. They prove nothing unless a bound is met."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.bottleneck.bandwidth.layouts import LayoutSearch
from qubo_mip.bottleneck.bandwidth.problem import BandwidthData
from qubo_mip.bottleneck.easy_cases import offer_any_within
from qubo_mip.bottleneck.ledger import Ledger
from qubo_mip.bottleneck.probes.solver import probe_by_solver
from qubo_mip.conflicts.problem import without_conflicts
from qubo_mip.conflicts.propagation import assume, propagate
from qubo_mip.core.arrays import FREE
from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import checkpoint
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


def semi_greedy(ledger: Ledger, greediness: tuple[int, ...] = _GREEDINESS) -> None:
    """Algorithms 6.2 and 7.4: from a random element, add one of the few that cost least so far."""
    problem, random = ledger.problem, np.random.default_rng(ledger.run.options.seed)
    shape = ledger.structure.shape()
    unopposed = without_conflicts(ledger.structure).graph
    options = np.empty(ledger.structure.size, np.int64)
    for choices in greediness:
        partial = np.full(len(options), FREE, np.int8)
        level = problem.pair_costs.diagonal()
        trial, counted = partial.copy(), np.zeros(len(options), np.bool_)
        alive = propagate(shape, unopposed, partial)
        while alive and demand(shape, partial, options):
            checkpoint()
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
            ledger.offer(partial == 1)


def delete_costly_pairs(ledger: Ledger) -> None:
    """Algorithm 5.2: keep the elements with no pair above a threshold, the lowest that will do."""
    worst = np.empty(ledger.structure.size)
    groups = ledger.structure.exclusive_groups()
    for e in range(len(worst)):
        checkpoint()
        possible = (groups != groups[:, [e]]).all(axis=0) | (np.arange(len(worst)) == e)
        worst[e] = ledger.problem.row(e)[possible].max()
    candidates = np.unique(worst)
    low, high = 0, len(candidates)
    while low < high:
        middle = (low + high) // 2
        if offer_any_within(ledger, worst <= candidates[middle]):
            high = middle
        else:
            low = middle + 1


class Improver(Protocol):
    def attempt(self, threshold: float) -> None:
        """Look for some hundredths of a second for a solution within the threshold."""


class _ShakenTabu:
    """Tabu search on the number of pairs above the threshold. A shake follows each failure."""

    def __init__(self, ledger: Ledger) -> None:
        assert ledger.x is not None
        self._ledger, self._x = ledger, ledger.x.copy()
        self._walker = PairWalker(ledger.structure.shape(), ledger.problem.pair_costs, ledger.run)

    def attempt(self, threshold: float) -> None:
        ledger, work = self._ledger, max(_TABU_WORK, 300 * len(self._x))
        self._x = self._walker.walk(self._x, work, _TABU_TENURE, threshold)
        ledger.offer(self._x)
        if ledger.level > threshold:
            self._walker.shake(self._x, 2 + min(int(self._x.sum()) // 5, 8))


def improver_for(ledger: Ledger) -> Improver | None:
    """Also give the ledger a first solution. None if there is none to be had."""
    if isinstance(ledger.problem, BandwidthData):
        return LayoutSearch(ledger, ledger.problem)
    if not offer_any_within(ledger, np.ones(ledger.structure.size, np.bool_)):
        ledger.refute(math.inf, "the structure, which has no solution")
        return None
    return _ShakenTabu(ledger)


def bisect_hopefully(ledger: Ledger, attempt: Callable[[float], None], tries: int = 1) -> None:
    """Binary search that takes a failed attempt for a no, but does not record it as one."""
    low = ledger.lowest
    while low < ledger.level:
        threshold = ledger.between(low, ledger.level)
        for _ in range(tries):
            if ledger.level > threshold:
                checkpoint()
                attempt(threshold)
        if ledger.level > threshold:
            low = ledger.problem.next_level(threshold)


def bisect_by_tabu(ledger: Ledger) -> None:
    """Algorithms 5.3 and 7.5. With a time limit, the rest of it goes to further shakes."""
    improver = improver_for(ledger)
    if improver is not None:
        bisect_hopefully(ledger, improver.attempt, 1 + _SHAKES)
        while math.isfinite(ledger.run.remaining) and not ledger.done and not ledger.run.stop:
            improver.attempt(ledger.improving)


def bisect_by_short_mips(ledger: Ledger) -> None:
    """AQKT_KPC and AQAT_CPX."""

    def attempt(threshold: float) -> None:
        probe_by_solver(ledger, threshold, ledger.run.within(_SECONDS_PER_SHORT_MIP))

    if improver_for(ledger) is not None:
        bisect_hopefully(ledger, attempt)


def bisect_by_qubo(ledger: Ledger) -> None:
    """AQKT_UQP: maximise the weight, less a penalty for each pair above the threshold."""
    assert isinstance(ledger.structure, LinearSystem)
    row, levels = ledger.structure.covering_row(), ledger.problem.pair_costs.left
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
        for x in improvements(f, np.zeros(len(levels), np.int8), _QUBO_PATIENCE, ledger.run):
            ledger.offer(x)
            if ledger.level <= threshold:
                return

    if improver_for(ledger) is not None:
        bisect_hopefully(ledger, attempt)
