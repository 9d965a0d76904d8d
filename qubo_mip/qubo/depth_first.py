"""Depth-first branch and bound with first-order fixing (Pardalos and Rodgers; Tavares 9.2).

A node is a set of chosen variables and a list of candidates. Its bound is weak, but a node costs
next to nothing, which wins where penalties let few variables be chosen together.
"""

import numpy as np

from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.kernels import kernel
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.search.ceiling import Collector

LARGEST_FOR_DEPTH_FIRST = 3000

_WORK_BETWEEN_CLOCK_READINGS = 20_000_000


def list_points(f: Polynomial, room: int, collector: Collector, run: Run) -> bool:
    """No point below the ceiling may have `room` more energy than another. False if cut short."""
    search = DepthFirstSearch(f)
    collector.offer(np.zeros(f.size, np.int8))
    while not (search.finished or run.stop):
        limit = int(collector.ceiling().least_refused(f.unit, f.constant))
        collector.offer(search.advance(limit, max(room, 1)))
    return search.finished


class DepthFirstSearch:
    def __init__(self, f: Polynomial) -> None:
        if f.size > LARGEST_FOR_DEPTH_FIRST or f.linear.dtype == object:
            raise InputError(
                f"the method depth-first takes up to {LARGEST_FOR_DEPTH_FIRST} variables, with "
                "whole or short decimal coefficients; leave the method to be chosen"
            )
        size = f.size
        self._order = np.argsort(-f.linear, kind="stable")  # the last candidate is tried first
        position = np.argsort(self._order)
        self._pairs = np.zeros((size, size), np.int64)
        self._pairs[position[f.first], position[f.second]] = f.quadratic
        self._pairs += self._pairs.T
        # One row a depth: its candidates, the slope of each, how many are left, and its energy.
        self._candidates = np.tile(np.arange(size), (size + 1, 1))
        self._slopes = np.tile(f.linear[self._order], (size + 1, 1))
        self._counts = np.full(size + 1, size)
        self._energies = np.zeros(size + 1, np.int64)
        self._has_rewards = bool((f.quadratic < 0).any())
        self._depth = 0
        self.nodes = 0

    @property
    def finished(self) -> bool:
        return self._depth < 0

    def advance(self, incumbent: int, room: int = 0) -> Bits:
        """Search for a while; return the best point found below `incumbent`, or else zero.

        With some room, it returns every such point in turn, unless leaving out one of its
        variables would save that much.
        """
        best = np.zeros(len(self._order), np.int8)
        self._depth, nodes = _descend(
            self._pairs, self._has_rewards, self._candidates, self._slopes, self._counts,
            self._energies, self._depth, incumbent, room, best,
        )  # fmt: skip
        self.nodes += nodes
        return best[np.argsort(self._order)]


@kernel
def _descend(
    pairs: Indices,
    has_rewards: bool,
    candidates: Indices,
    slopes: Indices,
    counts: Indices,
    energies: Indices,
    depth: int,
    incumbent: int,
    room: int,
    best: Bits,
) -> tuple[int, int]:
    """Choose the last candidate of the deepest node, or leave it. Return (depth, nodes)."""
    work = nodes = 0
    while depth >= 0 and work < _WORK_BETWEEN_CLOCK_READINGS:
        if counts[depth] == 0:
            depth -= 1
            continue
        counts[depth] -= 1
        count, nodes = counts[depth], nodes + 1
        chosen = candidates[depth, count]
        energy = energies[depth] + slopes[depth, count]
        if energy < incumbent:
            if room:
                work = _WORK_BETWEEN_CLOCK_READINGS
            else:
                incumbent = energy
            best[:] = 0
            for above in range(depth + 1):
                best[candidates[above, counts[above]]] = 1

        bound, kept = 2 * energy, 0
        for k in range(count):
            candidate = candidates[depth, k]
            slope, reward = slopes[depth, k] + pairs[chosen, candidate], 0
            for other in range(count if has_rewards else 0):
                reward += min(0, pairs[candidate, candidates[depth, other]])
            if slope + reward < room:  # otherwise choosing it always costs too much
                candidates[depth + 1, kept], slopes[depth + 1, kept] = candidate, slope
                kept += 1
                bound += min(0, 2 * slope + reward)  # each end of a pair takes half its reward
        work += 10 + (count * count if has_rewards else count)
        if bound < 2 * incumbent:
            depth += 1
            counts[depth], energies[depth] = kept, energy
    return depth, nodes
