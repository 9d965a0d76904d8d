"""The Gilmore-Lawler and Assad-Xu bounds, with a conflict as an infinite pair cost (Zhang 7.3.3).

Each solution has k elements. For any levels p, its cost is the sum over its elements e of
c_e - (k - 1) p_e + p(its other elements), and the last term is at least the cheapest way to
complete e without e's rivals. Gilmore and Lawler take p = 0; Assad and Xu improve p.
"""

import math

import numpy as np

from qubo_mip.conflicts.bounds.named import after_propagation
from qubo_mip.conflicts.propagation import assume
from qubo_mip.conflicts.record import ConflictRecord, Core
from qubo_mip.core.arrays import FREE, Floats
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.structures.operations import PENDING, relax, restrict
from qubo_mip.structures.record import NOISE

_MOST_ROUNDS = 30
_LEAST_PROGRESS = 1e-5


@after_propagation
def gilmore_lawler_bound(record: ConflictRecord) -> float:
    return _levelled(record, rounds=1)


@after_propagation
def assad_xu_bound(record: ConflictRecord) -> float:
    return _levelled(record, _MOST_ROUNDS)


def _levelled(record: ConflictRecord, rounds: int) -> float:
    core = record.core()
    size = len(core.cost)
    others = (record.structure.cardinality or 0) - (core.fixed == 1).sum() - 1
    level, best = np.zeros(size), -math.inf
    for _ in range(rounds):
        try:
            share = core.cost - others * level + _completions(core, level)
        except HaltedError:
            break
        usable = share < np.inf
        shape = restrict(core.shape, np.where(usable, FREE, 0).astype(np.int8))
        value = core.constant + relax(shape, share[usable], np.empty(usable.sum()))
        magnitude = np.abs(share[usable]).sum() + 2 * (others + 1) * np.abs(level).sum()
        value -= record.noise + NOISE * magnitude
        progress, best = value - best, max(best, value)
        if value == math.inf or progress <= _LEAST_PROGRESS * abs(best):
            break
        level[usable] += share[usable] / (others + 1)
    return float(best)


def _completions(core: Core, level: Floats) -> Floats:
    found = np.empty(len(level))
    for e in range(len(level)):
        halt_if_stopped()
        found[e] = _cheapest_completion(core, level, e)
    return found


@kernel
def _cheapest_completion(core: Core, level: Floats, e: int) -> float:
    partial = np.empty(len(level), np.int8)
    if not assume(core.shape, core.graph, np.full(len(level), FREE, np.int8), e, PENDING, partial):
        return np.inf
    cost, count, total = np.empty(len(level)), 0, -level[e]
    for f in range(len(level)):
        total += level[f] * (partial[f] == 1)
        if partial[f] == FREE:
            cost[count], count = level[f], count + 1
    return total + relax(restrict(core.shape, partial), cost[:count], np.empty(count))
