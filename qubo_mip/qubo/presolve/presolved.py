"""The outcome of `presolve`, in the user's labels and values."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, to_number
from qubo_mip.qubo.polynomial import FREE
from qubo_mip.qubo.problem import BinaryProblem

if TYPE_CHECKING:  # importing it would load numba
    from qubo_mip.qubo.presolve.reduction import Reduction


class Presolved:
    """The optimum of the problem is `offset` plus the optima of the `components`.

    >>> import qubo_mip as qm
    >>> problem = qm.Qubo([[-1, 2, 2, 0], [0, -2, 3, 0], [0, 0, -2, 0], [0, 0, 0, -5]])
    >>> reduced = qm.presolve(problem)
    >>> reduced.fixed, reduced.remaining, reduced.bound
    ({3: 1}, 3, -7.5)
    >>> reduced.lift({0: 0, 1: 1, 2: 0})
    {0: 0, 1: 1, 2: 0, 3: 1}
    """

    def __init__(self, problem: BinaryProblem, reduction: "Reduction") -> None:
        self._problem, self._reduction = problem, reduction
        labels, partial = problem.labels, reduction.partial
        self.bound: Number = problem._user_bound(reduction.bound)
        self.offset: Number = to_number(problem._sign * reduction.rest.constant)
        self.variables = len(labels)
        self.remaining = reduction.rest.size
        self.fixed = {
            labels[i]: problem._domain[partial[i]] for i in np.flatnonzero(partial != FREE).tolist()
        }
        """Values that one optimum has, all together."""
        strong = np.flatnonzero(reduction.strong).tolist()
        self.strong = {labels[i]: self.fixed[labels[i]] for i in strong}
        """Those of `fixed` that every optimum has."""

    @cached_property
    def components(self) -> list[BinaryProblem]:
        """The independent problems that remain, in the original labels and sense."""
        problem, rest = self._problem, self._reduction.rest
        free = np.flatnonzero(self._reduction.partial == FREE)
        return [
            problem._subproblem(tuple(problem.labels[i] for i in free[variables]), part)
            for variables, part in rest.split(rest.component_of)
        ]

    def lift(self, *solutions: Mapping[Hashable, int]) -> dict[Hashable, int]:
        """Join solutions of the components (one dict each, or one for all) with `fixed`."""
        values: dict[Hashable, int] = {}
        for solution in solutions:
            if not isinstance(solution, Mapping):
                raise InputError("lift takes dicts from labels to values, each as an argument")
            values.update(solution)
        return self._problem._solution(self._problem._bits(values | self.fixed))

    def __repr__(self) -> str:
        return (
            f"<Presolved: {self.remaining} of {self.variables} variables remain, "
            f"bound {self.bound}>"
        )
