"""What a feasible set offers to the objectives that are built on it."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from qubo_mip.core.arrays import Bits, Indices, RowTuple
from qubo_mip.core.errors import InputError

if TYPE_CHECKING:
    from qubo_mip.mip.formulated import Formulated
    from qubo_mip.mip.program import Rows

Shape = tuple[Any, ...]
"""A structure as a named tuple of arrays, on which the `operations` work."""


class Structure(ABC):
    """A family of subsets of labelled elements."""

    name: ClassVar[str]
    element: ClassVar[str]
    """What messages call an element."""
    labels: Sequence[Hashable]
    cardinality: int | None = None
    """The number of elements in a solution, if all have the same."""

    @property
    def size(self) -> int:
        return len(self.labels)

    @abstractmethod
    def fault(self, x: Bits) -> str | None:
        """Why these elements are no solution, or None if they are one. Exact."""

    @abstractmethod
    def identity(self) -> tuple[Any, ...]:
        """The data that tell it from other structures, without the labels."""

    def shape(self) -> Any:
        """The named tuple on which `operations` work; None if only solvers search the structure."""
        return None

    @abstractmethod
    def add_rows(self, model: Any, formulation: str | None, separated: bool) -> "Formulated":
        """Restrict `model.x` to the solutions. If `separated`, callbacks may do part of that."""

    def valid_rows(self) -> Iterable[RowTuple]:
        """Rows over the elements alone that every solution meets: equations, or upper limits."""
        return []

    def side_rows(self) -> "Rows | None":
        """Rows that `operations.relax` ignores, each with only an upper limit."""
        return None

    def without_side_rows(self) -> "Structure":
        return self

    def exclusive_groups(self) -> Indices:
        """Each row gives every element a group, of which a solution holds at most one."""
        return np.empty((0, self.size), np.int64)

    def fewest_elements(self) -> int:
        """No solution has fewer."""
        return self.cardinality or 0

    def position(self, label: Any) -> int:
        """The element that the user means."""
        try:
            return self._positions[tuple(label) if isinstance(label, list | np.ndarray) else label]
        except (KeyError, TypeError):
            raise InputError(self._missing(label)) from None

    def bits(self, solution: Any) -> Bits:
        if not isinstance(solution, Iterable) or isinstance(solution, str | dict):
            raise InputError(f"a solution is a list of the chosen {self.element}s")
        x = np.zeros(self.size, np.int8)
        for label in solution:
            if x[self.position(label)]:
                raise InputError(f"the solution names the {self.element} {label!r} twice")
            x[self.position(label)] = 1
        return x

    def chosen(self, x: Bits) -> list[Hashable]:
        return [self.labels[k] for k in np.flatnonzero(x == 1).tolist()]

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {label: k for k, label in enumerate(self.labels)}

    def _missing(self, label: Any) -> str:
        return f"there is no {self.element} {label!r}"
