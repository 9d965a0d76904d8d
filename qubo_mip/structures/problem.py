"""What the problems over a structure share."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, to_number
from qubo_mip.core.problem import Problem
from qubo_mip.structures.base import Structure


class StructureProblem(Problem):
    """A solution is the list of the chosen elements."""

    _structure: Structure

    @property
    def labels(self) -> Sequence[Hashable]:
        """The edges, cells or items, in order."""
        return self._structure.labels

    def evaluate(self, solution: Any) -> Number:
        """The objective of a list of elements. If they are no solution, the error says why."""
        x = self._bits(solution)
        fault = self._fault(x)
        if fault is not None:
            raise InputError(f"this is not a solution: {fault}")
        return self._objective(self._level(x))

    @abstractmethod
    def _level(self, x: Bits) -> Any:
        """A number that orders the points exactly as the minimisation form does."""

    @abstractmethod
    def _value(self, level: Any) -> Fraction:
        """The value of the minimisation form at a level."""

    def _objective(self, level: Any) -> Number:
        return to_number(self._sign * self._value(level))

    def _fault(self, x: Bits) -> str | None:
        return self._structure.fault(x)

    def _bits(self, solution: Any) -> Bits:
        return self._structure.bits(solution)

    def _solution(self, x: Bits) -> list[Hashable]:
        return self._structure.chosen(x)
