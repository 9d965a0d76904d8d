"""A submodular function that the user gives as Python code."""

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.names import Entry, Parameter
from qubo_mip.core.problem import Family, Problem, ProblemData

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


class SubmodularData(ProblemData):
    family = SUBMODULAR

    def __init__(
        self, function: Callable[[frozenset[Any]], float], elements: Iterable[Hashable], sense: str
    ) -> None:
        super().__init__(sense)
        if not callable(function) or not isinstance(elements, Iterable):
            raise InputError("Submodular takes a function of a set, and then the elements")
        self.function, self.labels = function, tuple(dict.fromkeys(elements))

    def identity(self) -> tuple[Any, ...]:
        """Only a sample of its values: those of the first k elements, for each k."""
        firsts = np.tri(len(self.labels) + 1, len(self.labels), -1, np.int8)
        return "submodular", self.sign, [self.value(x) for x in firsts]

    def value(self, x: Bits) -> Fraction:
        chosen = frozenset(self.decode(x))
        name = f"the value of {set(chosen) or '{}'}"
        return self.sign * exact_number(self.function(chosen), name)

    def encode(self, solution: Any) -> Bits:
        if not isinstance(solution, Iterable) or isinstance(solution, str | dict):
            raise InputError("a solution is a list of the chosen elements")
        chosen = set(solution)
        for stranger in chosen.difference(self.labels):
            raise InputError(f"there is no element {stranger!r}")
        return np.array([element in chosen for element in self.labels], np.int8)

    def decode(self, x: Bits) -> list[Hashable]:
        return [self.labels[k] for k in np.flatnonzero(x).tolist()]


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

    _data: SubmodularData

    def __init__(
        self,
        function: Callable[[frozenset[Any]], float],
        elements: Iterable[Hashable],
        sense: str = "max",
    ) -> None:
        self._data = SubmodularData(function, elements, sense)

    # No file holds a function, so stored comparisons know this problem by the hash of its pickle.
    # That must not depend on how the data are laid out.
    def __getstate__(self) -> dict[str, Any]:
        state = dict(vars(self))
        data = state.pop("_data")
        return {"_sign": data.sign, "_function": data.function, "_elements": data.labels, **state}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        sign, function, elements = map(vars(self).pop, ("_sign", "_function", "_elements"))
        self._data = SubmodularData(function, elements, "min" if sign == 1 else "max")

    def __repr__(self) -> str:
        return f"<Submodular: {self.sense}, {len(self._data.labels)} elements>"
