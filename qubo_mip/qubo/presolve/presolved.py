"""The outcome of `presolve` for a QUBO, in the user's labels and values."""

from collections.abc import Hashable, Mapping
from functools import cached_property

import numpy as np

from qubo_mip.core.arrays import FREE
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import to_number
from qubo_mip.core.presolved import Presolved
from qubo_mip.core.run import Run
from qubo_mip.qubo.presolve.reduction import Reduction, reduce_by_roof
from qubo_mip.qubo.problem import BinaryProblem


class PresolvedQubo(Presolved):
    def __init__(self, problem: BinaryProblem, reduction: Reduction) -> None:
        self._problem, self._reduction = problem, reduction
        labels, partial = problem.labels, reduction.partial
        self.bound = problem._user_bound(reduction.bound)
        self.offset = to_number(problem._sign * reduction.rest.constant)
        self.variables = len(labels)
        self.remaining = reduction.rest.size
        self.fixed = {
            labels[i]: problem._domain[partial[i]] for i in np.flatnonzero(partial != FREE).tolist()
        }
        strong = np.flatnonzero(reduction.strong).tolist()
        self.strong = {labels[i]: self.fixed[labels[i]] for i in strong}

    @cached_property
    def components(self) -> list[BinaryProblem]:
        problem, rest = self._problem, self._reduction.rest
        free = np.flatnonzero(self._reduction.partial == FREE)
        return [
            problem._subproblem(tuple(problem.labels[i] for i in free[variables]), part)
            for variables, part in rest.split(rest.component_of)
        ]

    def lift(self, *solutions: Mapping[Hashable, int]) -> dict[Hashable, int]:
        values: dict[Hashable, int] = {}
        for solution in solutions:
            if not isinstance(solution, Mapping):
                raise InputError("lift takes dicts from labels to values, each as an argument")
            values.update(solution)
        return self._problem._solution(self._problem._bits(values | self.fixed))


def presolve_by_roof(problem: BinaryProblem, run: Run) -> Presolved:
    return PresolvedQubo(problem, reduce_by_roof(problem._polynomial, run))
