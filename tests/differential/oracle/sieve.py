"""The oracle of a model with up to about twenty binaries, and columns that follow from them.

The points of the `decisions` are listed and sieved by the rows. Any other column takes the cheaper
end of the interval that its own rows leave it. Where a row that it shares with another such column
might prefer something else, it is listed too.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from .mixed import Mixed

_MOST_POINTS = 2**21
_GRID = 16
"""A following column is a multiple of one over this."""
_LIMB = 24


class UndecidedError(Exception):
    """The model is beyond this oracle."""


class _ContestedError(Exception):
    """Names a column that does not simply follow."""


@dataclass(frozen=True, kw_only=True)
class Sieve(Mixed):
    """Whole rows must add up within a float, and real ones keep clear of their limits."""

    decisions: tuple[str, ...]

    def start(self, rng):
        """The runner-up, or any solution."""
        if not self._ranked:
            return None
        everyone = np.arange(_count(self._points))
        rest = everyone[everyone != self._least(everyone)]
        x = self._at(self._least(rest) if len(rest) and rng.random() < 0.5 else everyone[-1])
        return {name: float(x[name]) if name in self._reals else x[name] for name in x}

    @cached_property
    def _ranked(self):
        count = _count(self._points)
        return [self._at(self._least(np.arange(count)))] if count else []

    def _at(self, index):
        exact = {name: Fraction(float(values[index])) for name, values in self._points.items()}
        return {name: v if name in self._reals else int(v) for name, v in exact.items()}

    @cached_property
    def _points(self):
        """For each column, its value in the best completion of each listed point that has one."""
        keys = [*self.terms, *(key for row in self.rows for key in row.weights)]
        factors = (name for key in keys if len(key) > 1 for name in key)
        listed = list(dict.fromkeys([*self.decisions, *factors]))
        while True:
            try:
                return self._completed_all(self._sieved(listed))
            except _ContestedError as contested:
                listed.append(contested.args[0])

    def _sieved(self, listed):
        points, waiting = {}, list(self.rows)
        for name in listed:
            column, count = self.columns[name], _count(points)
            if not column.is_integer or None in (column.lower, column.upper):
                raise UndecidedError(f"{name} cannot be listed")
            values = np.arange(column.lower, column.upper + 1, dtype=np.int8)
            if count * len(values) > _MOST_POINTS:
                raise UndecidedError("there are too many points")
            points = {other: np.tile(own, len(values)) for other, own in points.items()}
            points[name] = np.repeat(values, count)
            for row in [row for row in waiting if _names(row) <= points.keys()]:
                points = _kept(points, row.admits(activity(row.weights, points)))
                waiting.remove(row)
        return points

    def _completed_all(self, points):
        held = [(row, _names(row) - points.keys()) for row in self.rows]
        shared = [row for row, names in held if len(names) > 1]
        fits, followers = np.ones(_count(points), bool), {}
        for name in self.columns:
            if name in points:
                continue
            low, high = self._interval(name, [row for row, own in held if own == {name}], points)
            fits &= low <= high
            cost = self.sign * self.terms.get((name,), 0)
            wishes = {np.sign(cost), *_wishes(name, shared)} - {0}
            if len(wishes) > 1 and (low < high)[fits].any():
                raise _ContestedError(name)
            if wishes:
                followers[name] = low if 1 in wishes else high
            else:
                followers[name] = np.clip(0, low, high)
        points = _kept(points | followers, fits)
        for name in followers:
            if not np.isfinite(points[name]).all() or (points[name] * _GRID % 1).any():
                raise UndecidedError(f"{name} is unbounded, or off the grid")
        for row in shared:
            points = _kept(points, row.admits(activity(row.weights, points)))
        return points

    def _interval(self, name, rows, points):
        column = self.columns[name]
        low = np.full(_count(points), -np.inf if column.lower is None else column.lower, float)
        high = np.full(_count(points), np.inf if column.upper is None else column.upper, float)
        for row in rows:
            others = dict(row.weights)
            weight = others.pop((name,))
            rest = activity(others, points)
            for limit, is_floor in ((row.lower, weight > 0), (row.upper, weight < 0)):
                if limit is not None and is_floor:
                    low = np.maximum(low, (limit - rest) / weight)
                elif limit is not None:
                    high = np.minimum(high, (limit - rest) / weight)
        return (np.ceil(low), np.floor(high)) if column.is_integer else (low, high)

    def _least(self, alive):
        """The best of these points. The costs are added digit by digit, so that nothing rounds."""
        exact = {key: self.sign * Fraction(cost) for key, cost in self.terms.items() if key}
        common = math.lcm(*(cost.denominator for cost in exact.values()))
        whole = {key: int(cost * common) for key, cost in exact.items()}
        bits = max(abs(cost).bit_length() for cost in [1, *whole.values()])
        places = math.ceil(bits / _LIMB)
        whole = {key: cost << places * _LIMB - bits for key, cost in whole.items()}
        sizes = {name: float(np.abs(values).max()) for name, values in self._points.items()}
        reach = 2 * sum(math.prod(sizes[name] for name in key) for key in whole)
        assert reach * _GRID < 2 ** (50 - _LIMB)
        excess = np.zeros(len(alive))
        for place in reversed(range(places)):
            digits = {key: cost >> place * _LIMB for key, cost in whole.items()}
            if place < places - 1:
                digits = {key: digit % 2**_LIMB for key, digit in digits.items()}
            level = excess * 2**_LIMB + activity(digits, _kept(self._points, alive))
            is_near = level <= level.min() + reach
            alive, excess = alive[is_near], level[is_near] - level.min()
        return alive[excess.argmin()]


def _wishes(name, rows):
    """1 for each limit that wants the column low, and -1 for each that wants it high."""
    for row in rows:
        sign = np.sign(row.weights.get((name,), 0))
        yield from [sign] * (row.upper is not None) + [-sign] * (row.lower is not None)


def _names(row):
    return {name for key in row.weights for name in key}


def _count(points):
    return len(next(iter(points.values()), [()]))


def _kept(points, chosen):
    return {name: values[chosen] for name, values in points.items()}


def activity(weights, points):
    total = np.zeros(_count(points))
    for key, weight in weights.items():
        total += float(weight) * math.prod(points[name] for name in key)
    return total
