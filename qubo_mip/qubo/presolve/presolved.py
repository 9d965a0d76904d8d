"""The levels of `presolve` for a QUBO, and their outcome in the user's labels and values."""

import itertools
from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from qubo_mip.core.arrays import FREE
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import to_number
from qubo_mip.core.presolved import Presolved
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import Run
from qubo_mip.qubo.presolve.full import THOROUGH, FullPresolve, Rule
from qubo_mip.qubo.presolve.reduction import Reduction, reduce_by_roof
from qubo_mip.qubo.problem import BinaryData, BinaryProblem


class PresolveData(NamedTuple):
    problem: BinaryData
    reduction: Reduction


class PresolvedQubo(Presolved):
    def __init__(self, problem: BinaryData, reduction: Reduction) -> None:
        self._data = PresolveData(problem, reduction)
        self.bound = problem.user_bound(reduction.bound)
        self.offset = to_number(problem.sign * reduction.rest.constant)
        self.variables = len(problem.labels)
        self.remaining = reduction.rest.size

    @cached_property
    def fixed(self) -> dict[Hashable, int]:  # type: ignore[override]
        labels, domain = self._data.problem.labels, self._data.problem.domain
        values = zip(labels, self._data.reduction.lifting.lift(FREE).tolist(), strict=True)
        return {label: domain[bit] for label, bit in values if bit != FREE}

    @cached_property
    def strong(self) -> dict[Hashable, int]:  # type: ignore[override]
        labels = itertools.compress(self._data.problem.labels, self._data.reduction.strong)
        return {label: self.fixed[label] for label in labels}

    @cached_property
    def reduced(self) -> BinaryProblem:
        labels = [self._data.problem.labels[i] for i in self._data.reduction.lifting.kept.tolist()]
        return self._data.problem.subproblem(tuple(labels), self._data.reduction.rest)

    @cached_property
    def components(self) -> list[BinaryProblem]:
        labels, rest = self.reduced.labels, self._data.reduction.rest
        return [
            self._data.problem.subproblem(tuple(labels[i] for i in variables), part)
            for variables, part in rest.split(rest.component_of)
        ]

    def lift(self, *solutions: Mapping[Hashable, int]) -> Any:
        values: dict[Hashable, int] = {}
        for solution in solutions:
            if not isinstance(solution, Mapping):
                raise InputError("lift takes dicts from labels to values, each as an argument")
            values.update(solution)
        return self._data.problem.decode(
            self._data.reduction.lifting.lift(data_of(self.reduced).encode(values))
        )


def presolve_by_roof(problem: BinaryData, run: Run) -> Presolved:
    return PresolvedQubo(problem, reduce_by_roof(problem.polynomial, run))


def presolve_in_full(problem: BinaryData, run: Run, locotope: str) -> Presolved:
    further: list[Rule] = []
    if locotope == "yes":
        from qubo_mip.qubo.presolve.locotope import by_locotope

        further.append(by_locotope)
    by_roof = reduce_by_roof(problem.polynomial, run)
    return PresolvedQubo(problem, FullPresolve(by_roof, None, THOROUGH).reduce(run, *further))
