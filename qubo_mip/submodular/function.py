"""The user's function on numbered elements, as one to be maximised, with exact values."""

import itertools
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.run import Run
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.submodular.problem import SubmodularData

Exact = int | Fraction
_LARGEST_TESTED_IN_FULL = 10
_RANDOM_TESTS = 500
_ROUNDING_DIGITS, _REFUTING_DIGITS = 4, 4096
"""In last digits of a value: its error for each element, and what no rounding explains."""
_VALUES_KEPT = 200


class SetFunction:
    def __init__(self, problem: SubmodularData) -> None:
        self._problem = problem
        self._precision = Fraction(0)
        """Of the floats that the function returns; 0 while all values are exact."""
        self._largest: Exact = 0
        self._largest_compared: Exact = 0
        self._seen: list[float] = []
        self.value = lru_cache(2**17)(self._evaluate)

    @property
    def error(self) -> Fraction:
        """What the function's own rounding may have done to a sum of gains.

        A gain between a huge value and a modest one is huge itself, so only the smaller counts.
        """
        share = _ROUNDING_DIGITS * self._precision * len(self._problem.labels)
        return share * self._largest_compared

    def tolerance(self) -> Tolerance:
        """The values seen so far stand for the coefficients."""
        return Tolerance(np.array(self._seen), Fraction(1))

    def gain(self, members: frozenset[int], k: int) -> Exact:
        without, with_it = self.value(members), self.value(members | {k})
        smaller = min(max(without, -without), max(with_it, -with_it))
        self._largest_compared = max(self._largest_compared, smaller)
        return with_it - without

    def check(self, base: frozenset[int], t: int, k: int, before: Any, after: Any) -> None:
        if after > before and after > before + _REFUTING_DIGITS * self._precision * self._largest:
            labels, sign = self._problem.labels, -self._problem.sign
            raise InputError(
                f"the function is not {'sub' if sign == 1 else 'super'}modular, as dca needs: "
                f"adding {labels[k]!r} to {[labels[e] for e in sorted(base)]} changes it by "
                f"{float(sign * before):g}, but by {float(sign * after):g} once {labels[t]!r} is "
                "there too"
            )

    def test(self, run: Run) -> None:
        size = len(self._problem.labels)
        random = np.random.default_rng(run.options.seed)
        trials: Iterable[Any]
        if size <= _LARGEST_TESTED_IN_FULL:
            points = itertools.product((False, True), repeat=size)
            trials = itertools.product(points, itertools.combinations(range(size), 2))
        else:
            draws = (random.random(size) < random.random() ** 2 for _ in range(_RANDOM_TESTS))
            trials = ((point, random.choice(size, 2, replace=False).tolist()) for point in draws)
        for point, (t, k) in itertools.takewhile(lambda _: not run.stop, trials):
            base = frozenset(np.flatnonzero(point).tolist()) - {t, k}
            before, after = (self.value(s | {k}) - self.value(s) for s in (base, base | {t}))
            self.check(base, t, k, before, after)

    def _evaluate(self, members: frozenset[int]) -> Exact:
        problem = self._problem
        chosen = frozenset(problem.labels[k] for k in members)
        given: Any = problem.function(chosen)
        value: Exact = given
        if type(given) is not int or abs(given) > 2**53:
            is_plain = type(given) is float and abs(given) < 2**53
            name = "" if is_plain else f"the value of {set(chosen) or '{}'}"
            value = Fraction(given) if is_plain else exact_number(given, name)
            is_whole = value.denominator == 1
            if isinstance(given, float | np.floating):
                digit = 2.0**-52 if is_plain else float(np.finfo(type(given)).eps)
                if digit > self._precision and (not is_whole or abs(float(given)) * digit >= 2):
                    self._precision = Fraction(digit)
            value = value.numerator if is_whole else value
        if len(self._seen) < _VALUES_KEPT:
            self._seen.append(float(value))
        self._largest = max(self._largest, value, -value)
        return -problem.sign * value
