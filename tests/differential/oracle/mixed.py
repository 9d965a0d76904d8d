"""The oracle of a model with integer columns, and at most one continuous column in each row."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from .base import NoSolutionError, Oracle, Row, relative_margin

_TOLERANCE = Fraction(1, 10**6)
_FEW_ULPS = Fraction(1, 2**50)


@dataclass(frozen=True)
class Column:
    lower: float | None
    upper: float | None
    is_integer: bool = True


@dataclass(frozen=True, kw_only=True)
class Mixed(Oracle):
    """The keys of `terms` and of the rows' weights are tuples of names, which are multiplied."""

    columns: dict[str, Column]
    terms: dict
    rows: list[Row]

    @property
    def optimum(self):
        return self._objective(self._ranked[0]) if self._ranked else None

    def value(self, solution):
        # A solution need not name a column that is fixed or unused.
        x = {name: solution.get(name, column.lower) for name, column in self.columns.items()}
        for name, column in self.columns.items():
            if x[name] is None or not math.isfinite(x[name]):
                raise NoSolutionError(f"{name} has no value")
            if column.is_integer and abs(x[name] - round(x[name])) > _TOLERANCE:
                raise NoSolutionError(f"{name} is not whole")
            x[name] = round(x[name]) if column.is_integer else Fraction(x[name])
            if not Row({}, column.lower, column.upper).admits(x[name], _TOLERANCE):
                raise NoSolutionError(f"{name} is outside its bounds")
        for number, row in enumerate(self.rows):
            products = _products(row.weights, x)
            tolerance = _TOLERANCE + _FEW_ULPS * sum(map(abs, products))
            if not row.admits(sum(products), tolerance if self._real_column(row) else 0):
                raise NoSolutionError(f"it breaks row {number}")
        return self._objective(x)

    def start(self, rng):
        if not self._ranked:
            return None
        x = rng.choice(self._ranked[1:2] + self._ranked[-1:])
        return {name: x[name] if name not in self._reals else float(x[name]) for name in x}

    def margin(self, value):
        if not self._reals:
            return super().margin(value)
        # The best value of a continuous column need not be a float.
        priced = {key: cost for key, cost in self.terms.items() if set(key) & set(self._reals)}
        rounding = _FEW_ULPS * sum(map(abs, _products(priced, self._ranked[0])))
        return relative_margin(value) + rounding

    @cached_property
    def _reals(self):
        return [name for name, column in self.columns.items() if not column.is_integer]

    def _real_column(self, row):
        return next((name for name in self._reals for key in row.weights if name in key), None)

    @cached_property
    def _ranked(self):
        """The best completion of each integer point that has one, best first."""
        ranges = {n: range(c.lower, c.upper + 1) for n, c in self.columns.items() if c.is_integer}
        points = (dict(zip(ranges, x, strict=True)) for x in itertools.product(*ranges.values()))
        completed = filter(None, map(self._completed, points))
        return sorted(completed, key=lambda x: self.sign * self._objective(x))

    def _completed(self, point):
        x = point | dict.fromkeys(self._reals, 0)
        lows = {name: [self.columns[name].lower] for name in self._reals}
        highs = {name: [self.columns[name].upper] for name in self._reals}
        for row in self.rows:
            rest, name = sum(_products(row.weights, x)), self._real_column(row)
            weight = _slope(row.weights, name, x)
            if not weight:
                if not row.admits(rest):
                    return None
                continue
            sides = (lows, highs) if weight > 0 else (highs, lows)
            for side, limit in zip(sides, (row.lower, row.upper), strict=True):
                if limit is not None:
                    side[name].append((Fraction(limit) - rest) / weight)
        for name in self._reals:
            low = max((limit for limit in lows[name] if limit is not None), default=-math.inf)
            high = min((limit for limit in highs[name] if limit is not None), default=math.inf)
            if low > high:
                return None
            x[name] = Fraction(high if self.sign * _slope(self.terms, name, x) < 0 else low)
        return x

    def _objective(self, x):
        return Fraction(sum(_products(self.terms, x)))

    def _fractional_mass(self):
        ends = [abs(end) for c in self.columns.values() for end in (c.lower, c.upper) if end]
        degree = max(sum(self.columns[name] != Column(0, 1) for name in key) for key in self.terms)
        return super()._fractional_mass() * max(ends) ** max(degree, 1)


def _slope(weights, name, x):
    own = {key: weight for key, weight in weights.items() if name in key}
    return Fraction(sum(_products(own, x | {name: 1})))


def _products(weights, x):
    amounts = ((weight, math.prod(x[name] for name in key)) for key, weight in weights.items())
    return [(w if isinstance(w, int) else Fraction(w)) * amount for w, amount in amounts if amount]
