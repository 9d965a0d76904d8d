"""Walks over a structure's exchanges, on the cost plus a penalty for each violated conflict."""

from typing import NamedTuple

import numpy as np

from qubo_mip.conflicts.record import ConflictRecord, Core
from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.adjacency import Graph
from qubo_mip.graphs.cliques import position_of
from qubo_mip.structures.operations import exchanges

_MOST_MOVES = 100_000
_MOVES_BETWEEN_CLOCK_READINGS = 4_000_000
_PENALTY_GROWTH = 1.05


class Style(NamedTuple):
    tenure: int
    """An element that has moved rests for up to this many steps. With 0, the walk only descends."""
    choices: int
    """Above 1, each step takes at random one of about so many best moves."""


DESCENT, TABU = Style(0, 1), Style(10, 1)


class Walker:
    """Holds a point of the free elements' structure, and offers the best of each walk."""

    def __init__(self, record: ConflictRecord) -> None:
        self._record, self.core = record, record.core()
        self.random = np.random.default_rng(record.run.options.seed)
        self._moves = np.empty((_MOST_MOVES, 4), np.int64)
        # A tabu walk lets the penalty swing, so that it keeps near the border of feasibility.
        self._heavy = 4 * float(np.abs(self.core.cost).max(initial=0)) + 1e-9
        self._penalty = np.array([self._heavy / 16])
        self.x = np.zeros(len(self.core.cost), np.int8)

    def walk(self, style: Style, steps: int) -> Bits:
        """Move `x` on. Return the best point seen: fewest violations first, then lowest cost."""
        best = self.x.copy()
        penalty = self._penalty if style.tenure else np.array([self._heavy])
        free_from = np.zeros(len(self.x) + 1, np.int64)
        step = 0
        while step < steps and not self._record.run.stop:
            step = _walk(
                self.core, style, self.x, best, free_from, penalty, self._heavy, step, steps,
                self._moves, self.random,
            )  # fmt: skip
        self._record.offer(self.core.lift(best))
        return best


@kernel
def _walk(
    core: Core,
    style: Style,
    x: Bits,
    best: Bits,
    free_from: Indices,
    penalty: Floats,
    heaviest: float,
    step: int,
    steps: int,
    moves: Indices,
    random: np.random.Generator,
) -> int:
    """Return the next step. The arrays by element have one more entry, for an unused place."""
    size, work = len(x), 0
    cost, hits = np.zeros(size + 1), np.zeros(size + 1, np.int64)
    for e in range(size):
        cost[e] = core.cost[e]
    fewest, lowest = _measure(core, best, hits)
    violated, value = _measure(core, x, hits)
    while step < steps and work < _MOVES_BETWEEN_CLOCK_READINGS:
        count = exchanges(core.shape, x, int(random.random() * size), moves)
        chosen, least, change = -1, np.inf, 0
        for k in range(count):
            a, b, c, d = moves[k, 0], moves[k, 1], moves[k, 2], moves[k, 3]
            gain = cost[a] + cost[b] - cost[c] - cost[d]
            added = hits[a] + hits[b] - hits[c] - hits[d]
            # An entering element does not meet those that leave, which saves a few hits at most.
            saved = min(hits[a] + hits[b], hits[c] + hits[d], 1 if b < 0 else 4)
            if gain + penalty[0] * (added - saved) >= least:
                continue
            added += _meet(core.graph, a, b) + _meet(core.graph, c, d)
            if saved:
                added -= _meet(core.graph, a, c) + _meet(core.graph, a, d)
                added -= _meet(core.graph, b, c) + _meet(core.graph, b, d)
            resting = max(free_from[a], free_from[b], free_from[c], free_from[d]) > step
            record = violated + added < fewest or (
                violated + added == fewest and value + gain < lowest
            )
            better = gain + penalty[0] * added < least and (record or not resting)
            if better and (style.choices == 1 or random.random() * style.choices < 1):
                chosen, least, change = k, gain + penalty[0] * added, added
        step, work = step + 1, work + count + size + 50
        if style.tenure == 0 and style.choices == 1 and least >= -1e-12 * heaviest:
            return steps
        if chosen < 0:
            continue
        violated += change
        for e in moves[chosen]:
            if e >= 0:
                sign = 1 - 2 * x[e]
                x[e], value = x[e] + sign, value + sign * cost[e]
                free_from[e] = step + int(random.random() * style.tenure * (1 if sign > 0 else 3))
                for entry in range(core.graph.start[e], core.graph.start[e + 1]):
                    hits[core.graph.neighbour[entry]] += sign
        if violated < fewest or (violated == fewest and value < lowest):
            fewest, lowest = violated, value
            for e in range(size):
                best[e] = x[e]
        if style.tenure:
            swung = penalty[0] * (_PENALTY_GROWTH if violated else _PENALTY_GROWTH**-4)
            penalty[0] = max(1e-4 * heaviest, min(swung, heaviest))
    return step


@kernel
def _meet(graph: Graph, e: int, f: int) -> int:
    return 1 if e >= 0 and f >= 0 and position_of(graph, e, f) >= 0 else 0


@kernel
def _measure(core: Core, x: Bits, hits: Indices) -> tuple[int, float]:
    """Write each element's number of chosen neighbours; return x's violations and cost."""
    violated, value = 0, 0.0
    for e in range(len(x)):
        hits[e] = 0
    for e in range(len(x)):
        if x[e]:
            violated, value = violated + hits[e], value + core.cost[e]
            for entry in range(core.graph.start[e], core.graph.start[e + 1]):
                hits[core.graph.neighbour[entry]] += 1
    return violated, value
