"""The levels of `presolve` for a QUBO, and their outcome in the user's labels and values."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.core.arrays import FREE
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import to_number
from qubo_mip.core.presolved import Presolved
from qubo_mip.core.run import Run
from qubo_mip.qubo.presolve.full import THOROUGH, FullPresolve, Rule
from qubo_mip.qubo.presolve.reduction import Reduction, reduce_by_roof
from qubo_mip.qubo.problem import BinaryProblem


class PresolvedQubo(Presolved):
    def __init__(self, problem: BinaryProblem, reduction: Reduction) -> None:
        self._problem, self._reduction = problem, reduction
        labels, partial = problem.labels, reduction.lifting.lift(FREE)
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
    def reduced(self) -> BinaryProblem:
        labels = [self._problem.labels[i] for i in self._reduction.lifting.kept.tolist()]
        return self._problem._subproblem(tuple(labels), self._reduction.rest)

    @cached_property
    def components(self) -> list[BinaryProblem]:
        labels, rest = self.reduced.labels, self._reduction.rest
        return [
            self._problem._subproblem(tuple(labels[i] for i in variables), part)
            for variables, part in rest.split(rest.component_of)
        ]

    def lift(self, *solutions: Mapping[Hashable, int]) -> Any:
        values: dict[Hashable, int] = {}
        for solution in solutions:
            if not isinstance(solution, Mapping):
                raise InputError("lift takes dicts from labels to values, each as an argument")
            values.update(solution)
        return self._problem._solution(self._reduction.lifting.lift(self.reduced._bits(values)))


def presolve_by_roof(problem: BinaryProblem, run: Run) -> Presolved:
    return PresolvedQubo(problem, reduce_by_roof(problem._polynomial, run))


def presolve_in_full(problem: BinaryProblem, run: Run, locotope: str) -> Presolved:
    further: list[Rule] = []
    if locotope == "yes":
        from qubo_mip.qubo.presolve.locotope import by_locotope

        further.append(by_locotope)
    by_roof = reduce_by_roof(problem._polynomial, run)
    return PresolvedQubo(problem, FullPresolve(by_roof, None, THOROUGH).reduce(run, *further))
