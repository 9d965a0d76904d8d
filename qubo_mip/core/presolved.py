"""The outcome of `presolve`, in the user's labels and values."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any

from qubo_mip.core.exact import Number
from qubo_mip.core.problem import Problem


class Presolved(ABC):
    """The optimum of the problem is `offset` plus the optima of the `components`.

    >>> import qubo_mip as qm
    >>> problem = qm.Qubo([[-1, 2, 2, 0], [0, -2, 3, 0], [0, 0, -2, 0], [0, 0, 0, -5]])
    >>> reduced = qm.presolve(problem)
    >>> reduced.fixed, reduced.remaining, reduced.bound
    ({3: 1}, 3, -7.5)
    >>> reduced.lift({0: 0, 1: 1, 2: 0})
    {0: 0, 1: 1, 2: 0, 3: 1}
    """

    bound: Number
    """Infinite if preprocessing has shown that there is no solution."""
    offset: Number
    """The part of the optimum that the components leave out."""
    variables: int
    """How many the problem has."""
    remaining: int
    """How many of them are left."""
    fixed: dict[Hashable, int]
    """Values that one optimum has, all together."""
    strong: dict[Hashable, int]
    """Those of `fixed` that every optimum has."""

    @property
    @abstractmethod
    def reduced(self) -> Problem:
        """All that remains as one problem, with the same optimum as the original."""

    @property
    @abstractmethod
    def components(self) -> Sequence[Problem]:
        """The independent problems that remain, in the original labels and sense."""

    @abstractmethod
    def lift(self, *solutions: Any) -> Any:
        """A solution of the original, from one of `reduced`, or from one of each component."""

    def __repr__(self) -> str:
        return (
            f"<Presolved: {self.remaining} of {self.variables} variables remain, "
            f"bound {self.bound}>"
        )
