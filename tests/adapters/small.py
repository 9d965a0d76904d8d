"""Seeded models to state with any package's operators, and their values by enumeration."""

import itertools
import operator
import random
from typing import NamedTuple

DOMAINS = {"binary": (0, 1), "spin": (-1, 1), "integer": (-1, 0, 1, 2)}


class Small(NamedTuple):
    """A function is a list of (coefficient, variables); a row compares two functions."""

    kinds: list
    objective: list
    rows: list

    def stated(self, x):
        """The objective and the rows, in these variables or values."""
        rows = [compare(value(left, x), value(right, x)) for left, compare, right in self.rows]
        return value(self.objective, x), rows

    def values(self):
        """The objective at each solution."""
        points = itertools.product(*(DOMAINS[kind] for kind in self.kinds))
        return {x: self.stated(x)[0] for x in points if all(self.stated(x)[1])}

    def check(self, result, labels, best=min):
        values = self.values()
        if not values:
            assert result.status == "infeasible"
            return
        assert (result.status, result.objective) == ("optimal", best(values.values()))
        assert set(result.solution) == set(labels)
        assert values[tuple(result.solution[label] for label in labels)] == result.objective


def value(function, x):
    total = 0
    for term, places in function:
        for k in places:
            term = term * x[k]
        total = total + term
    return total


def small(seed, kinds=("binary", "integer"), both_sides=True):
    """With an odd seed, integers are in products too."""
    rng = random.Random(seed)
    kinds = [rng.choice(kinds) for _ in range(5)]
    factors = [k for k, kind in enumerate(kinds) if kind != "integer" or seed % 2]

    def function(linear, pairs):
        places = [(k,) for k in rng.sample(range(len(kinds)), linear)]
        places += [tuple(rng.choices(factors, k=2)) for _ in range(pairs if factors else 0)]
        return [(rng.choice((-7, -4, -2, -1, 1, 2, 3, 6)) / 2, own) for own in [(), *places]]

    rows = [
        (
            function(3, rng.choice((0, 2))),
            rng.choice((operator.le, operator.ge) * 3 + (operator.eq,)),
            function(*rng.choices((0, 1), k=2)) if both_sides else function(0, 0),
        )
        for _ in range(rng.randrange(4))
    ]
    return Small(kinds, function(5, 6), rows)
