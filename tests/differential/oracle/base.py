"""What every oracle offers, and the simplest one."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property


class NoSolutionError(Exception):
    """What was handed in as a solution is none."""


@dataclass(frozen=True)
class Row:
    """lower <= sum of weights[key] * x[key] <= upper, where None is no limit."""

    weights: dict
    lower: float | None = None
    upper: float | None = None

    def admits(self, activity, tolerance=0):
        """Takes a number, or an array of them."""
        above = self.lower is None or activity + tolerance >= self.lower
        return above & (self.upper is None or activity - tolerance <= self.upper)

    def holds(self, x):
        return self.admits(sum(weight * x[key] for key, weight in self.weights.items()))


@dataclass(frozen=True, kw_only=True)
class Oracle(ABC):
    sign: int
    """1 to minimise, -1 to maximise."""
    costs: list
    """The numbers of the objective as the user gave them."""

    @property
    @abstractmethod
    def optimum(self) -> Fraction | None:
        """None if there is no solution."""

    @abstractmethod
    def value(self, solution) -> Fraction:
        """The value of a solution in the user's terms. May raise NoSolutionError."""

    @abstractmethod
    def start(self, rng):
        """A poor solution, or one that is nearly best and so tests the cutoff; or None."""

    def margin(self, value):
        """By how much a solution may be better than one of this value that is called optimal."""
        if all(cost == int(cost) for cost in self.costs):
            return 0
        if all(cost == int(cost) or _is_short_decimal(cost) for cost in self.costs):
            # The binary and the decimal reading differ by less than this, and two decimal values
            # by far more. So exactly the optima of the decimal reading pass.
            drift = self._fractional_mass() / 2**51
            if drift < 1e-7:
                return drift
        return relative_margin(value)

    def _fractional_mass(self):
        """At least the absolute sum of the terms of an objective value that are not whole."""
        return sum(abs(Fraction(cost)) for cost in self.costs if cost != int(cost))


def relative_margin(value):
    return max(abs(value) / 10**9, Fraction(1, 10**12))


def _is_short_decimal(number):
    return abs(number) < 1e9 and round(number, 6) == number


@dataclass(frozen=True, kw_only=True)
class Table(Oracle):
    """Tries every solution."""

    solutions: Callable
    """Yields them all."""
    objective: Callable
    """The exact value of one. May raise NoSolutionError."""

    @cached_property
    def _ranked(self):
        return sorted(self.solutions(), key=lambda solution: self.sign * self.value(solution))

    @property
    def optimum(self):
        return self.value(self._ranked[0]) if self._ranked else None

    def value(self, solution):
        return Fraction(self.objective(solution))

    def start(self, rng):
        return rng.choice(self._ranked[1:2] + self._ranked[-1:]) if self._ranked else None
