"""The oracle of a problem with listed points, whose model has been given more costs."""

import itertools
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from .base import NoSolutionError, Oracle, Row
from .zero_one import ZeroOne

_TOLERANCE = Fraction(1, 10**6)


@dataclass(frozen=True)
class SoftLimit:
    """weights @ x <= limit + step * excess, in whole numbers, for an excess from 0 to `most`."""

    weights: dict
    limit: int
    step: int
    most: int | None
    """None only if no excess is a gain."""
    price: float
    is_integer: bool
    """If not, the step is 1, so that some best excess is still whole."""

    def row_at(self, excess):
        return Row(self.weights, None, self.limit + self.step * excess)


@dataclass(frozen=True, kw_only=True)
class Extended(Oracle):
    """With a soft limit, a solution is a pair of the problem's solution and the excess."""

    problem: ZeroOne
    """It holds the added rows too."""
    added: dict = field(default_factory=dict)
    """Costs by tuples of positions. On a bottleneck, only a few positions may have any."""
    soft: SoftLimit | None = None

    @cached_property
    def optimum(self):
        values = []
        for excess in range(self._most_useful + 1) if self.soft else [None]:
            for part in self._parts([self.soft.row_at(excess)] if self.soft else []):
                if part.best is not None:
                    solution = self.problem.solution(part.best)
                    values.append(self.value((solution, excess) if self.soft else solution))
        return (min if self.sign == 1 else max)(values, default=None)

    @cached_property
    def _most_useful(self):
        """Without a bound, the excess that the best points need."""
        soft = self.soft
        if soft.most is not None:
            return soft.most
        bests = [part.best for part in self._parts([]) if part.best is not None]
        return next(e for e in itertools.count() if all(map(soft.row_at(e).holds, bests)))

    def _parts(self, rows):
        """Problems, one of whose optima is the best point under these rows."""
        problem, points = self.problem, self.problem.listed
        if not problem.bottleneck:
            terms = [*problem.terms, *self.added.items()]
            yield replace(problem, terms=terms, rows=rows, conflicts=(), points=lambda: points)
            return
        priced = sorted({k for key in self.added for k in key})
        patterns = points[:, priced] @ 2 ** np.arange(len(priced))
        for pattern in np.unique(patterns):
            alike = points[patterns == pattern]
            yield replace(problem, rows=rows, conflicts=(), points=alike.copy)

    def value(self, solution):
        soft = self.soft
        solution, excess = solution if soft else (solution, 0)
        value, x = self.problem.value(solution), self.problem.bits(solution)
        value += sum(Fraction(cost) for key, cost in self.added.items() if all(x[k] for k in key))
        if not soft:
            return value
        excess = Fraction(excess)
        if not soft.row_at(excess + _TOLERANCE * (not soft.is_integer)).holds(x):
            raise NoSolutionError("it breaks the soft limit")
        return value + Fraction(soft.price) * excess

    def start(self, rng):
        return None if self.soft else self.problem.start(rng)

    def margin(self, value):
        if self.soft and not self.soft.is_integer:
            return max(abs(value), 1) * _TOLERANCE
        return super().margin(value)

    def _fractional_mass(self):
        costs = [cost for _, cost in [*self.problem.terms, *self.added.items()]]
        costs += [self.soft.price] * self._most_useful if self.soft else []
        return sum(abs(Fraction(cost)) for cost in costs if cost != int(cost))
