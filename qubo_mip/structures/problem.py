"""What the problems over a structure share."""

import copy
from abc import abstractmethod
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from qubo_mip.core.arrays import Bits
from qubo_mip.core.exact import Number, to_number
from qubo_mip.core.problem import ProblemData
from qubo_mip.structures.base import Structure


class StructureData(ProblemData):
    """A solution is the list of the chosen elements."""

    structure: Structure

    @cached_property
    def labels(self) -> Sequence[Hashable]:  # type: ignore[override]
        """The edges, cells or items, in order."""
        return self.structure.labels

    @abstractmethod
    def cost(self, x: Bits) -> Any:
        """A number that orders the points exactly as the minimisation form does."""

    @abstractmethod
    def value_at(self, cost: Any) -> Fraction:
        """The value of the minimisation form at a cost."""

    def value(self, x: Bits) -> Fraction:
        return self.value_at(self.cost(x))

    def over(self, structure: Structure) -> Self:
        """The same objective over another set of solutions, with the same elements."""
        problem = copy.copy(self)
        problem.structure = structure
        return problem

    def objective_at(self, cost: Any) -> Number:
        return to_number(self.sign * self.value_at(cost))

    def fault(self, x: Bits) -> str | None:
        return self.structure.fault(x)

    def encode(self, solution: Any) -> Bits:
        return self.structure.bits(solution)

    def decode(self, x: Bits) -> list[Hashable]:
        return self.structure.chosen(x)
