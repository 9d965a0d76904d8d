"""The local search under rows: restarts of a walk, and brief walks from given points."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from qubo_mip.constrained.heuristics.annealing import Schedule, Walk
from qubo_mip.constrained.heuristics.rounding import rounded
from qubo_mip.constrained.heuristics.terrain import terrain_at_zero
from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.run import Run

_STEPS_PER_UNIT = 900_000
_CACHE_BYTES = 2**20
_TERMS_CHECKED_PER_UNIT = 20_000
_SHORTEST_WALK = 1_800_000
_STEPS_PER_VARIABLE = 3000
_BRIEF_STEPS_PER_VARIABLE = 400
_SHARE_FROM_BEST = 1 / 3
# No one schedule suits all kinds of rows, so each walk draws its own from these ranges.
_HOT = 0.25, 3.0
_COLD = 0.004, 0.08
_DECAY = 0.0015, 0.05


class LocalSearch:
    """Passes to `offer` each new best point that meets the hard rows.

    A row with a finite price is soft: each unit of violation adds that price to the objective.
    Work is counted and never timed, so that a seed repeats; a unit takes about a millisecond.
    """

    def __init__(
        self,
        program: BinaryProgram,
        offer: Callable[[Bits], None],
        run: Run,
        prices: Floats | None = None,
    ) -> None:
        self.work = 0
        """All that `advance` has done."""
        self.idle_work = 0
        """The part of it since the best point last improved."""
        self._program, self._offer, self._run = program, offer, run
        self._random = np.random.default_rng(run.options.seed)
        self._noise = self._random.exponential(size=4096)
        self._objective = program.objective.normalised
        self._prices = np.full(len(program.rows), np.inf)
        if prices is not None and np.isfinite(prices).any():
            self._prices = prices * float(self._objective.unit / program.objective.unit)
        self._zero = terrain_at_zero(program, self._prices)
        self._first = rounded(self._zero, self._random.random(program.size))
        self._scale = self._zero.flip_scale(self._first)
        self._zero.weigh_hard_rows(2 * self._scale)
        # Steps are slower in arrays that outgrow the processor's cache.
        slowness = 1 + 0.75 * math.log2(max(self._zero.bytes / _CACHE_BYTES, 1))
        self._unit = int(_STEPS_PER_UNIT / slowness)
        terms = len(program.objective.first) + program.rows.matrix.nnz
        self._check_every = 1 + terms // _TERMS_CHECKED_PER_UNIT
        self._best: Bits | None = None
        self._best_cost: Fraction | float = math.inf
        self._walk: Walk | None = None
        self._finished: Walk | None = None
        self._checked_cost, self._has_gained = math.inf, False  # both of the present walk

    def advance(self, work: int) -> None:
        """Go on with the restarts for this much work, or until the run stops."""
        for _ in range(work):
            if self._run.stop:
                break
            if self._walk is None or self._walk.is_over:
                self._walk = self._restart(self._walk)
                self._checked_cost, self._has_gained = math.inf, False
            self._walk.go(self._unit)
            self.work, self.idle_work = self.work + 1, self.idle_work + 1
            if self._walk.is_over or self._best is None or self.work % self._check_every == 0:
                self._check_walk()
        self._check_walk()

    def improve(self, x: Bits) -> None:
        """Consider any 0-1 point, repair it, and walk briefly from it."""
        self._consider(x)
        if self._run.stop:
            return
        work = max(_SHORTEST_WALK, _BRIEF_STEPS_PER_VARIABLE * len(x))
        walk = self._start(x, Schedule(work, hot=0.1, cold=0.02, decay=0.003))
        while not (walk.is_over or self._run.stop):
            walk.go(self._unit)
        self._finished = walk
        if self._may_gain(walk):
            self._consider(walk.best)

    def round(self, relaxed: Floats) -> None:
        """Improve a random rounding of a point of the unit cube."""
        spread = np.sqrt(np.maximum(relaxed * (1 - relaxed), 0)) * self._random.random() / 2
        wish = relaxed + spread * self._random.standard_normal(len(relaxed))
        self.improve(rounded(self._zero, wish))

    def _restart(self, last: Walk | None) -> Walk:
        size, random = self._program.size, self._random
        shortest = max(_SHORTEST_WALK, _STEPS_PER_VARIABLE * size)
        if last is None:
            first = Schedule(shortest, hot=0.5, cold=0.01, decay=0.003)
            return self._start(self._first, first)
        self._finished = last
        # Large programs gain from ever slower cooling, and small ones from many restarts.
        # So all lengths, up to a share of the work so far, get about the same time.
        work = int(min(2 * shortest / (1 - random.random()), shortest + self.work * self._unit / 5))
        if self._has_gained:
            work = max(work, 2 * last.schedule.work)
        hot, cold, decay = (self._between(*ends) for ends in (_HOT, _COLD, _DECAY))
        if self._best is not None and random.random() < _SHARE_FROM_BEST:
            x, hot = self._best, self._between(max(cold, hot / 10), hot)
        else:
            x = rounded(self._zero, random.random(size))
        return self._start(x, Schedule(work, hot, cold, decay))

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._random.random())

    def _start(self, x: Bits, schedule: Schedule) -> Walk:
        seed = int(self._random.integers(2**62))
        walk = Walk(self._zero, self._scale, x, schedule, self._noise, seed)
        if self._finished is not None:
            walk.learn_from(self._finished)
        return walk

    def _check_walk(self) -> None:
        walk = self._walk
        if walk is not None and walk.gauges["best_cost"] < self._checked_cost:
            self._checked_cost = float(walk.gauges["best_cost"])
            if self._may_gain(walk) and self._consider(walk.best):
                self._has_gained = True

    def _may_gain(self, walk: Walk) -> bool:
        """Near ties count, since the cost of a walk drifts."""
        cost = float(walk.gauges["best_cost"])
        return cost < math.inf and cost - 1e-9 * (abs(cost) + self._scale) < self._best_cost

    def _consider(self, x: Bits) -> bool:
        """Check the point afresh, and offer it if it is the best."""
        violation = self._program.rows.violation(self._program.with_products(x))
        missed = violation > 0
        if np.isinf(self._prices[missed]).any():
            return False
        paid = Fraction(float((self._prices[missed] * violation[missed]).sum()))
        cost = self._objective.value_at(self._objective.energy(x)) + paid
        if cost >= self._best_cost:
            return False
        self._best, self._best_cost, self.idle_work = x.astype(np.int8), cost, 0
        self._offer(x.astype(np.int8))
        return True
