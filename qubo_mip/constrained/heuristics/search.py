"""The local search under rows: restarts of a walk, and brief walks from given points."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.constrained.heuristics.chains import GAUGES, State, anneal
from qubo_mip.constrained.heuristics.rounding import rounded
from qubo_mip.constrained.heuristics.terrain import incidence_of, objective_of
from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.run import Run

_UNIT = 1_000_000
P = np.array([0.02, 100, 0.05, 100, 100, 32, 1, 0.1, 0.25, 0.5, 0.02, 1.1, 0.5])


class _Walk:
    def __init__(self, s: "LocalSearch", x: Bits, length: int, hot: float, previous: Any) -> None:
        program, o, rows = s._program, s._objective, s._rows
        self.length, self.hot = length, hot
        x = x.astype(np.int8)
        field = s._field(x)
        p = rows.products
        slope = rows.columns.value + np.bincount(
            p.item, p.value * np.repeat(x, np.diff(p.start)), len(rows.columns.value)
        )
        activity = program.rows.matrix @ program.with_products(x)
        excess = np.maximum(0, np.maximum(rows.lower - activity, activity - rows.upper))
        listed = (excess > 0) & rows.is_hard
        violated = np.argsort(~listed, kind="stable").astype(np.uint32)
        g = self.gauges = np.zeros(1, GAUGES)[0]
        g["cost"] = x @ (field + o.linear) / 2 + excess @ s._prices
        g["best_cost"] = np.inf if listed.any() else g["cost"]
        scale = max(np.abs(field).mean(), 1.0)
        g["hottest"], g["lightest"], g["heaviest"] = 10 * scale, 1e-12 * scale, 1e12 * scale
        if previous is None:
            g["temperature"], g["allowance"] = scale / 10, scale
            weight = np.where(rows.is_hard, 2 * scale / program.rows.extremes()[1], s._prices)
            weight = np.repeat(weight[:, None], 2, axis=1)
        else:
            g["temperature"], g["allowance"] = (
                previous.gauges["temperature"],
                previous.gauges["allowance"],
            )
            weight = previous.state.weight.copy()
        g["ones"], g["violated"], g["random"] = x.sum(), listed.sum(), s._random.integers(2**62)
        self.state = State(
            x,
            field,
            slope,
            activity,
            weight,
            violated,
            listed,
            x.copy(),
            np.zeros(len(x), np.uint32),
        )
        self.told = np.inf


class LocalSearch:
    def __init__(
        self,
        program: BinaryProgram,
        offer: Callable[[Bits], None],
        run: Run,
        prices: Floats | None = None,
    ) -> None:
        self._program, self._offer, self._run = program, offer, run
        self._random = np.random.default_rng(run.options.seed)
        prices = np.full(len(program.rows), np.inf) if prices is None else prices
        hard = np.isinf(prices)
        self._polynomial = program.objective.normalised
        self._prices = np.where(hard, 0, prices) * float(
            self._polynomial.unit / program.objective.unit
        )
        self._objective, self._rows = objective_of(self._polynomial), incidence_of(program, hard)
        self._noise = self._random.exponential(size=4096)
        self._best, self._best_cost = None, math.inf
        self._walk = None
        self._length = self._shortest = max(_UNIT, 1000 * program.size)
        self.work = self.idle_work = 0

    def _field(self, x):
        o = self._objective
        if len(o.table):
            return o.linear + o.table[x == 1].sum(axis=0)
        n = o.neighbours
        return o.linear + np.bincount(n.item, n.value * np.repeat(x, np.diff(n.start)), len(x))

    def advance(self, work: int) -> None:
        for _ in range(work):
            if self._run.stop:
                return
            walk = self._walk
            if walk is None or walk.gauges["work"] >= walk.length:
                if walk is not None:
                    self._length *= 2 if self.idle_work * _UNIT < walk.length / 2 else P[11]
                x = rounded(
                    self._rows,
                    self._rows.is_hard & ~self._program.is_quadratic,
                    self._random.random(self._program.size),
                )
                hot = P[9]
                if self._best is not None and self._random.random() < P[12]:
                    x, hot = self._best, P[9] * (P[10] / P[9]) ** (0.6 * self._random.random())
                walk = self._walk = _Walk(self, x, int(self._length), hot, walk)
            self.work += 1
            self.idle_work += 1
            if self._go(walk):
                self.idle_work = 0

    def _go(self, walk) -> bool:
        g = walk.gauges
        size = self._program.size
        for _ in range(8 if size else 0):
            share = min(g["work"] / walk.length, 1)
            rate = walk.hot * (P[10] / walk.hot) ** share if share < 0.95 else 0.0
            anneal(
                self._objective,
                self._rows,
                walk.state,
                g,
                self._noise,
                g["work"] + _UNIT // 8,
                rate,
                min(0.02, 5 / size),
                P,
            )
        if g["best_cost"] < min(walk.told, self._best_cost):
            walk.told = g["best_cost"]
            return self._consider(walk.state.best)
        return False

    def _consider(self, x) -> bool:
        excess = np.maximum(self._program.rows.violation(self._program.with_products(x)), 0)
        if excess[self._rows.is_hard].any():
            return False
        cost = self._polynomial.value_at(self._polynomial.energy(x)) + Fraction(
            excess @ self._prices
        )
        if cost >= self._best_cost:
            return False
        self._best, self._best_cost, self.idle_work = x.astype(np.int8), cost, 0
        self._offer(x.astype(np.int8))
        return True

    def improve(self, x: Bits) -> None:
        self._consider(x)
        walk = _Walk(self, x, self._shortest, 2 * P[10], self._walk)
        while walk.gauges["work"] < walk.length and self._program.size and not self._run.stop:
            self._go(walk)

    def round(self, relaxed: Floats) -> None:
        spread = np.sqrt(np.clip(relaxed * (1 - relaxed), 0, 1)) * self._random.random() / 2
        wish = relaxed + spread * self._random.standard_normal(len(relaxed))
        self.improve(rounded(self._rows, self._rows.is_hard & ~self._program.is_quadratic, wish))
