"""A problem as its user sees it, the data that the package works on, and the family of both."""

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module
from itertools import islice
from typing import Any, Protocol, TypeVar, cast

from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, to_number, to_number_below
from qubo_mip.core.names import Entry, check_name
from qubo_mip.core.notebook import html_table
from qubo_mip.core.run import Run
from qubo_mip.core.tolerance import Tolerance

_LABELS_SHOWN = 5


class Driver(Protocol):
    """A module that serves the problems of one family, which it gets as their data."""

    def solve(self, problem: "ProblemData", run: Run, start: Any) -> Any:
        """The record of the solve, for the judge."""

    def build(self, problem: "ProblemData", formulation: str | None, for_file: bool) -> Any:
        """The Pyomo model."""


@dataclass(frozen=True)
class Family:
    """The named formulations, methods, bounds and presolve levels of a kind of problem."""

    name: str
    driver: str
    """The name of the module that is its `Driver`."""
    formulations: Mapping[str, Entry]
    methods: Mapping[str, Entry]
    bounds: Mapping[str, Entry]
    presolve_levels: Mapping[str, Entry]

    def load_driver(self) -> Driver:
        return cast(Driver, import_module(self.driver))


class ProblemData(ABC):
    """A problem as the package sees it: minimise sign * objective over 0-1 decisions x.

    A *solution* is in the user's terms, and a *point* x has a bit for each label.
    """

    family: Family
    labels: Sequence[Hashable]
    is_model = False
    """Whether it is solved as the Pyomo model that its driver builds."""

    def __init__(self, sense: str) -> None:
        self.sign = 1 if check_name("sense", sense, ("min", "max")) == "min" else -1

    @property
    def sense(self) -> str:
        return "min" if self.sign == 1 else "max"

    @abstractmethod
    def encode(self, solution: Any) -> Bits:
        """The point of a solution. Only its form is checked."""

    @abstractmethod
    def decode(self, x: Bits) -> Any:
        """The solution of a point."""

    @abstractmethod
    def value(self, x: Bits) -> Fraction:
        """Exactly sign * objective, at a point that has no fault."""

    @abstractmethod
    def identity(self) -> tuple[Any, ...]:
        """The data that tell it from other problems, without the labels; for a checkpoint."""

    def fault(self, x: Bits) -> str | None:
        """Why the point is no solution, or None if it is one. Exact."""
        return None

    def canonical(self, x: Bits) -> Bits:
        """The best point that decodes to the same solution."""
        return x

    def value_of(self, solution: Any) -> Fraction:
        """The value of a solution, which is checked in full."""
        x = self.encode(solution)
        fault = self.fault(x)
        if fault is not None:
            raise InputError(f"this is not a solution: {fault}")
        return self.value(x)

    def evaluate(self, solution: Any) -> Number:
        return to_number(self.sign * self.value_of(solution))

    @property
    def step(self) -> Fraction:
        """The values of solutions differ by multiples of this; 0 if nothing is known."""
        return Fraction(0)

    @property
    def tolerance(self) -> Tolerance | None:
        """The gap that a proof may leave; None for none."""
        return None

    def user_bound(self, lower_bound: Fraction | float) -> Number:
        """A lower bound of the minimisation form, perhaps infinite, in the problem's own sense."""
        exact = isinstance(lower_bound, Fraction)
        return self.sign * (to_number_below(Fraction(lower_bound)) if exact else lower_bound)


class Problem:
    """Something to be optimised."""

    _data: ProblemData

    @property
    def sense(self) -> str:
        """Either "min" or "max"."""
        return self._data.sense

    @property
    def labels(self) -> Sequence[Hashable]:
        """What each decision is called, in the order of `model.x`."""
        return self._data.labels

    def evaluate(self, solution: Any) -> Number:
        """The objective, exact and rounded once. If this is no solution, the error says why."""
        return self._data.evaluate(solution)

    def _repr_html_(self) -> str:
        kind, _, facts = repr(self).strip("<>").partition(": ")
        first = ", ".join(reprlib.repr(label) for label in islice(self.labels, _LABELS_SHOWN))
        lines = {
            "problem": kind,
            "sense": self.sense,
            "size": facts.removeprefix(f"{self.sense}, "),
            "labels": first + ", ..." * (len(self.labels) > _LABELS_SHOWN),
        }
        return html_table(lines.items())


_Data = TypeVar("_Data", covariant=True)
_Problem = TypeVar("_Problem", bound=Problem)


class _HasData(Protocol[_Data]):
    @property
    def _data(self) -> _Data: ...


def data_of(problem: _HasData[_Data]) -> _Data:
    """The data behind one of the user's objects, with the type that its class declares."""
    return problem._data  # noqa: SLF001


def problem_of(kind: type[_Problem], data: ProblemData) -> _Problem:
    """The way back, for a class whose constructor takes the user's input."""
    problem = kind.__new__(kind)
    vars(problem).update(_data=data)
    return problem
