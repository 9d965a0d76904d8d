"""The oracle of every problem that chooses among labelled elements."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from . import minima
from .base import NoSolutionError, Oracle, Row

_WIDEST_TABLE = 14
_MOST_FOR_HALVES = 28
_MOST_FOR_ANY_ROW = 12


@dataclass(frozen=True, kw_only=True)
class ZeroOne(Oracle):
    labels: Sequence
    terms: list
    """Pairs (positions, cost): the cost counts when all those elements are chosen."""
    form: str = "list"
    """A solution is a "list" of labels or of "edges", or a dict of "bits", "spins" or "parts"."""
    bottleneck: bool = False
    """Whether the worst term counts, and not the sum."""
    rows: Sequence[Row] = ()
    conflicts: Sequence = ()
    points: Callable | None = None
    """Lists the points that the structure allows. Without it or `tree_on`, all are allowed."""
    tree_on: int | None = None
    """The labels are edges that must span this many vertices; the costs are linear."""

    @cached_property
    def optimum(self):
        return None if self.best is None else self._value(self.best)

    @cached_property
    def best(self):
        """The bits of an optimum, or None."""
        terms, size = self._whole_terms(), len(self.labels)
        if self.tree_on:
            return minima.least_tree(terms, self.tree_on, self.labels, self.conflicts)
        if self.points:
            least = minima.least_largest if self.bottleneck else minima.least_sum
            return least(terms, self.listed) if len(self.listed) else None
        penalty = 1 + sum(map(abs, terms.values()))
        for pair in self.conflicts:
            terms[tuple(sorted(pair))] += penalty
        width, order = minima.elimination_order([*terms, *(r.weights for r in self.rows)], size)
        is_plain = not self.rows and max(map(len, terms)) <= 2
        if width > _WIDEST_TABLE and is_plain and size <= _MOST_FOR_HALVES:
            x = minima.least_by_halves(terms, size)
        else:
            x = minima.least_by_elimination(terms, self.rows, penalty, order)
        return None if self._fault(x) else x

    def value(self, solution):
        x = self.bits(solution)
        if fault := self._fault(x):
            raise NoSolutionError(fault)
        return self._value(x)

    def start(self, rng):
        if rng.random() < 0.5:
            other = self.restricted(rng, range(len(self.labels)))[0]
        else:
            aimless = [((k,), rng.randint(-9, 9)) for k in range(len(self.labels))]
            other = replace(self, terms=aimless)
        return None if other.best is None else self.solution(other.best)

    def restricted(self, rng, positions):
        """(oracle, row) under one more row over these positions, which mostly cuts off `best`."""
        x = self.best or [0] * len(self.labels)
        takes_any_row = self.points or (len(x) <= _MOST_FOR_ANY_ROW and not self.tree_on)
        if takes_any_row and rng.random() < 0.6:
            weights = {k: rng.choice([1, 1, 2, 5, -1]) for k in positions}
            level = sum(weight * x[k] for k, weight in weights.items())
            limits = rng.choice([(None, level - 1), (level + 1, None), (level + 1, level + 1)])
            row = Row(weights, *limits)
            return replace(self, rows=[*self.rows, row]), row
        chosen = [k for k in positions if x[k]]
        pair = rng.sample(chosen if len(chosen) > 1 else positions, 2)
        return replace(self, conflicts=[*self.conflicts, pair]), Row(
            dict.fromkeys(pair, 1), None, 1
        )

    def optimum_with(self, fixed):
        """The optimum under {position: bit}, or None."""
        if self.points:
            rows = [Row({k: 1}, bit, bit) for k, bit in fixed.items()]
            return replace(self, rows=[*self.rows, *rows]).optimum
        fine = self.sign * (1 + sum(abs(Fraction(cost)) for _, cost in self.terms))
        pulls = [((k,), -fine if bit else fine) for k, bit in fixed.items()]
        x = replace(self, terms=self.terms + pulls).best
        return self._value(x) if x and all(x[k] == bit for k, bit in fixed.items()) else None

    @cached_property
    def position(self):
        """By label; an edge may be named in either order."""
        position = {label: k for k, label in enumerate(self.labels)}
        if self.form == "edges":
            position |= {(v, u): k for (u, v), k in position.items()}
        return position

    def solution(self, x):
        pairs = list(zip(self.labels, x, strict=True))
        if self.form in ("bits", "spins"):
            return {label: 2 * bit - 1 if self.form == "spins" else bit for label, bit in pairs}
        chosen = [label for label, bit in pairs if bit]
        return dict(chosen) if self.form == "parts" else chosen

    def bits(self, solution):
        if isinstance(solution, dict) == (self.form in ("list", "edges")):
            raise NoSolutionError(f"it is a {type(solution).__name__}")
        if self.form in ("bits", "spins"):
            x = [int(solution.get(label) == 1) for label in self.labels]
            if self.solution(x) != solution:
                raise NoSolutionError("it does not give each variable one of its two values")
            return x
        labels = solution.items() if self.form == "parts" else solution
        chosen = {self.position.get(label) for label in labels}
        if None in chosen or len(chosen) < len(solution):
            raise NoSolutionError("it names an element twice, or one that does not exist")
        return [int(k in chosen) for k in range(len(self.labels))]

    def _fault(self, x):
        if any(x[e] and x[f] for e, f in self.conflicts):
            return "it holds a conflicting pair"
        if not all(row.holds(x) for row in self.rows):
            return "it breaks a row"
        if self.points and not (self.listed == np.array(x, bool)).all(axis=1).any():
            return "the structure does not allow it"
        chosen = [k for k, bit in enumerate(x) if bit]
        if self.tree_on and minima.kruskal(self.tree_on, self.labels, chosen) != chosen:
            return "it is no spanning tree"
        return None

    def _value(self, x):
        costs = [Fraction(cost) for key, cost in self.terms if all(x[k] for k in key)]
        if self.bottleneck:
            return max(costs) if self.sign == 1 else min(costs)
        return sum(costs, Fraction(0))

    @cached_property
    def listed(self):
        points = self.points()
        kept = np.ones(len(points), bool)
        for e, f in self.conflicts:
            kept &= ~(points[:, e] & points[:, f])
        for row in self.rows:  # whole sums fit an int64, and real ones keep clear of the limits
            kept &= row.admits(sum(points[:, k] * weight for k, weight in row.weights.items()))
        return points if kept.all() else points[kept]

    def _whole_terms(self):
        """A positive multiple of the function to be minimised, with like terms joined."""
        ratios = [(tuple(sorted(set(key))), *cost.as_integer_ratio()) for key, cost in self.terms]
        common = math.lcm(*{denominator for _, _, denominator in ratios})
        terms = defaultdict(int)
        for key, numerator, denominator in ratios:
            cost = self.sign * numerator * (common // denominator)
            terms[key] = max(terms.get(key, cost), cost) if self.bottleneck else terms[key] + cost
        return terms

    def _fractional_mass(self):
        return sum(abs(Fraction(cost)) for _, cost in self.terms if cost != int(cost))
