"""Annealing by chains of flips, which sets its own temperature and the weights of the hard rows.

A chain is kept as soon as its change, with the weighted violations, is below a random threshold.
So under heavy weights the walk keeps the rows, and under light ones it crosses their limits.
"""

from typing import NamedTuple

import numpy as np

from qubo_mip.constrained.heuristics import chains
from qubo_mip.constrained.heuristics.chains import Walker, draw, lean
from qubo_mip.constrained.heuristics.terrain import Record, Records, Terrain
from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.kernels import kernel

_BATCH = 32
_QUENCH_FROM = 0.95
_WEIGHT_GROWTH = 0.04
_WEIGHT_RANGE = 1e20
_CLOSE_PERCENT = 30
_PROBE_PERCENT = 15
_REPAIR_PERCENT = 15
_MOST_REPAIR_PERCENT = 80
_SHORT_CHAIN = 8


class Schedule(NamedTuple):
    """The temperature follows a rate of uphill moves that falls from `hot` to `cold`.

    At rate 1, a sweep over the variables has as many as x has ones, or zeros if those are fewer.
    """

    work: int
    hot: float
    cold: float
    decay: float
    """The share of their weight that the rows lose from time to time while all hold."""


class Walk:
    """One cooling from a point, which can be done in parts."""

    def __init__(
        self, zero: Terrain, scale: float, x: Bits, schedule: Schedule, noise: Floats, seed: int
    ) -> None:
        self.terrain, self.schedule = zero.copy(), schedule
        self.best = np.zeros(len(x), np.int8)
        gauges = self.gauges = np.zeros(1, chains.GAUGES)[0]
        soft, entries = zero.rows[~zero.rows["is_hard"]], zero.entries
        missed = np.maximum(np.maximum(soft["lower"], -soft["upper"]), 0)
        gauges["cost"], gauges["best_cost"] = (soft["first_weight"] * missed).sum(), np.inf
        dearest = soft["first_weight"].max(initial=0) * np.abs(entries["slope"]).max(initial=1)
        gauges["hottest"], gauges["negligible"] = 10 * (scale + dearest), 1e-11 * scale
        gauges["temperature"], gauges["allowance"], gauges["random"] = scale / 100, scale, seed
        self._walker = Walker(
            gauges,
            x=np.zeros(len(x), np.int8),
            chain=np.zeros(chains.LONGEST_CHAIN, np.uint32),
            in_chain=np.zeros(len(x), np.bool_),
            queue=np.zeros(2 * chains.QUEUE_MIDDLE, np.uint32),
            violated=np.zeros(len(zero.rows), np.uint32),
            best=self.best,
            unsaved=np.zeros(len(x), np.uint32),
            noise=noise,
        )
        _move_to(self.terrain, self._walker, x.astype(np.int8))
        gauges["work"] = 0

    def learn_from(self, other: "Walk") -> None:
        for name in ("temperature", "allowance"):
            self.gauges[name] = other.gauges[name]
        rows = self.terrain.rows
        for name in ("weight_below", "weight_above"):
            rows[name] = np.minimum(other.terrain.rows[name], 10 * rows["first_weight"])

    @property
    def is_over(self) -> bool:
        return bool(self.gauges["work"] >= self.schedule.work) or len(self.best) == 0

    def go(self, work: int) -> None:
        if not self.is_over:
            until = min(int(self.gauges["work"]) + work, self.schedule.work)
            _anneal(self.terrain, self._walker, self.schedule, until)


@kernel
def _move_to(terrain: Terrain, walker: Walker, x: Bits) -> None:
    for number in range(len(terrain.rows)):
        chains.list_if_violated(terrain.rows, walker.violated, walker.gauges, number)
    for i in range(len(x)):
        if x[i]:
            chains.begin(walker.gauges)
            chains.price(terrain, walker, i)
            chains.extend(terrain, walker, i)
            chains.keep(terrain, walker)
    chains.save_if_best(walker)


@kernel
def _anneal(terrain: Terrain, walker: Walker, schedule: Schedule, until: int) -> None:
    gauges, size = walker.gauges, len(walker.x)
    response, period = min(0.02, 50 / size), max(len(terrain.rows) // _BATCH, 1)
    while gauges.work < until:
        progress = gauges.work / schedule.work
        is_quench = progress > _QUENCH_FROM
        if not is_quench:
            # Each uphill move cools by the response, which balances this at the right rate.
            rate = schedule.hot * (schedule.cold / schedule.hot) ** progress
            wanted = _BATCH * rate * (1 + min(gauges.ones, size - gauges.ones)) / size
            gauges.temperature = min(gauges.temperature * (1 + response * wanted), gauges.hottest)
            if gauges.violated == 0 and draw(gauges, period) == 0:
                _lighten(terrain.rows, schedule.decay)
                gauges.work += 2 * len(terrain.rows)
        for _ in range(_BATCH):
            if _propose(terrain, walker, 0.0 if is_quench else gauges.temperature):
                chains.keep(terrain, walker)
                chains.save_if_best(walker)
                if min(gauges.change, gauges.cost_change) > gauges.negligible:
                    gauges.temperature = max(gauges.temperature / (1 + response), gauges.negligible)
        gauges.work += 25 * _BATCH


@lean
def _propose(terrain: Terrain, walker: Walker, temperature: float) -> bool:
    """Try a chain from a violated row or from the next variable; whether it is to be kept."""
    gauges = walker.gauges
    chains.begin(gauges)
    gauges.is_close = draw(gauges, 100) < _CLOSE_PERCENT
    is_repair = draw(gauges, 100) < min(_REPAIR_PERCENT * gauges.violated, _MOST_REPAIR_PERCENT)
    is_probe = is_repair or draw(gauges, 100) < _PROBE_PERCENT
    broken, first = 0, -1
    if is_repair:
        broken = walker.queue[gauges.tail] = walker.violated[draw(gauges, gauges.violated)]
        gauges.tail += 1
    else:
        first = gauges.sweep = gauges.sweep + 1 if gauges.sweep + 1 < len(walker.x) else 0
    allowance = np.inf if is_probe else gauges.allowance
    climb = _try_chain(terrain, walker, first, temperature, allowance)
    is_kept = climb < np.inf
    if is_repair and not is_kept:
        _burden(terrain.rows[broken])
    elif is_probe and not is_repair and is_kept and gauges.length > 1:
        # Most chains are hopeless from their first flip. The allowance cuts them short, and
        # settles where it lets through about three in five of the probes that end well.
        if climb > gauges.allowance:
            gauges.allowance += 0.1 * (gauges.allowance + gauges.temperature)
        else:
            gauges.allowance *= 0.94
    return is_kept


@lean
def _try_chain(
    terrain: Terrain, walker: Walker, i: int, temperature: float, allowance: float
) -> float:
    """How far above its threshold the chain climbed; infinite if it failed and is undone."""
    gauges = walker.gauges
    threshold, climb = temperature * walker.noise[draw(gauges, len(walker.noise))], 0.0
    odds = 1 + draw(gauges, 64)  # few chains may grow long
    while gauges.length < len(walker.chain) and gauges.length * odds < 64 * _SHORT_CHAIN:
        if i < 0:
            i = chains.next_flip(terrain, walker, temperature)
            if i < 0:
                break
        chains.price(terrain, walker, i)
        climb = max(climb, gauges.change - threshold)
        if climb > allowance:
            break
        chains.extend(terrain, walker, i)
        if gauges.change <= threshold:
            return climb
        i = -1
    chains.undo(terrain, walker)
    return np.inf


@lean
def _lighten(rows: Records, decay: float) -> None:
    for number in range(len(rows)):
        row: Record = rows[number]
        if row.is_hard:
            least = row.first_weight / _WEIGHT_RANGE
            row.weight_below = max(row.weight_below * (1 - decay), least)
            row.weight_above = max(row.weight_above * (1 - decay), least)


@lean
def _burden(row: Record) -> None:
    """Raise the weight on the violated side; also one that has decayed to nothing."""
    step, most = _WEIGHT_GROWTH * row.first_weight / 100, _WEIGHT_RANGE * row.first_weight
    if row.activity < row.lower:
        row.weight_below = min(row.weight_below * (1 + _WEIGHT_GROWTH) + step, most)
    else:
        row.weight_above = min(row.weight_above * (1 + _WEIGHT_GROWTH) + step, most)
