"""A submodular function that the user gives as Python code."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, exact_number, to_number
from qubo_mip.core.names import Entry, Parameter
from qubo_mip.core.problem import Family, Problem

DCA_PARAMETERS = {"order": Parameter(0), "accuracy": Parameter(0.0)}
SUBMODULAR = Family(
    "Submodular functions",
    "qubo_mip.submodular.driver",
    {},
    {
        "dca": Entry(
            "qubo_mip.submodular.driver:solve", "data correction", parameters=DCA_PARAMETERS
        )
    },
    {},
    {},
)


class Submodular(Problem):
    """Maximise a submodular function of a set, or with sense="min" minimise a supermodular one.

    `function` takes a frozenset of the `elements`. A solution is the list of the chosen ones.
    `solve` tests the function, but cannot try all sets: its proof rests on your word.

    >>> import qubo_mip as qm
    >>> def letters_less_words(words):
    ...     return len(set("".join(words))) - len(words)
    >>> qm.solve(Submodular(letters_less_words, ["ab", "bcd", "cd"])).objective
    2
    """

    _family = SUBMODULAR

    def __init__(
        self,
        function: Callable[[frozenset[Any]], float],
        elements: Iterable[Hashable],
        sense: str = "max",
    ) -> None:
        super().__init__(sense)
        if not callable(function) or not isinstance(elements, Iterable):
            raise InputError("Submodular takes a function of a set, and then the elements")
        self._function, self._elements = function, tuple(dict.fromkeys(elements))

    @property
    def labels(self) -> Sequence[Hashable]:
        """The elements, in order."""
        return self._elements

    def evaluate(self, solution: Any) -> Number:
        """The function's value on a list of elements."""
        chosen = frozenset(self._solution(self._bits(solution)))
        return to_number(
            exact_number(self._function(chosen), f"the value of {set(chosen) or '{}'}")
        )

    def __repr__(self) -> str:
        return f"<Submodular: {self.sense}, {len(self._elements)} elements>"

    def _bits(self, solution: Any) -> Bits:
        if not isinstance(solution, Iterable) or isinstance(solution, str | dict):
            raise InputError("a solution is a list of the chosen elements")
        chosen = set(solution)
        for stranger in chosen.difference(self._elements):
            raise InputError(f"there is no element {stranger!r}")
        return np.array([element in chosen for element in self._elements], np.int8)

    def _solution(self, x: Bits) -> list[Hashable]:
        return [self._elements[k] for k in np.flatnonzero(x).tolist()]
