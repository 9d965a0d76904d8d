"""The QUBO problem, and the base that Ising and max-cut share with it."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, exact_number, to_number
from qubo_mip.core.problem import Problem
from qubo_mip.qubo.family import FAMILY
from qubo_mip.qubo.polynomial import Polynomial
from qubo_mip.qubo.terms import read_terms


class BinaryProblem(Problem):
    """A quadratic function of labelled variables that each take one of two values."""

    _family = FAMILY
    _domain: ClassVar[tuple[int, int]] = (0, 1)
    """The user's values for x = 0 and x = 1."""

    def __init__(self, labels: Sequence[Hashable], objective: Polynomial, sense: str) -> None:
        super().__init__(sense)
        self._labels = labels
        self._polynomial = objective if self._sign == 1 else -objective

    @property
    def labels(self) -> Sequence[Hashable]:
        """The labels of the variables, in order."""
        return self._labels

    def evaluate(self, solution: Any) -> Number:
        """The objective of {label: value}, or of a sequence of values in the order of `labels`."""
        level = self._polynomial.level(self._bits(solution))
        return to_number(self._sign * self._polynomial.value_at(level))

    def __repr__(self) -> str:
        size, pairs = self._polynomial.size, len(self._polynomial.first)
        return f"<{type(self).__name__}: {self.sense}, {size} variables, {pairs} pairs>"

    def _bits(self, solution: Any) -> Bits:
        values = self._in_order(solution)
        low, high = self._domain
        for label, value in zip(self._labels, values, strict=True):
            if not np.isscalar(value) or value not in self._domain:
                raise InputError(f"variable {label!r} must be {low} or {high}, not {value!r}")
        return np.array([value == high for value in values], dtype=np.int8)

    def _in_order(self, solution: Any) -> list[Any]:
        size = len(self._labels)
        if isinstance(solution, Mapping):
            for label in self._labels:
                if label not in solution:
                    raise InputError(f"the solution has no value for variable {label!r}")
            if len(solution) > size:
                stranger = next(iter(solution.keys() - set(self._labels)))
                raise InputError(f"the solution names {stranger!r}, which is not a variable")
            return [solution[label] for label in self._labels]
        if not isinstance(solution, Sequence | np.ndarray) or len(solution) != size:
            raise InputError(f"a solution is a dict from labels to values, or {size} values")
        return list(solution)

    def _solution(self, x: Bits) -> dict[Hashable, int]:
        return dict(zip(self._labels, np.array(self._domain)[x].tolist(), strict=True))

    def _subproblem(self, labels: Sequence[Hashable], minimised: Polynomial) -> "BinaryProblem":
        """A problem in this one's sense and values whose minimisation form is given."""
        return Qubo._from_minimised(labels, minimised, self.sense)

    @classmethod
    def _from_minimised(cls, labels: Sequence[Hashable], minimised: Polynomial, sense: str) -> Self:
        problem = cls.__new__(cls)
        BinaryProblem.__init__(problem, labels, minimised if sense == "min" else -minimised, sense)
        return problem


class Qubo(BinaryProblem):
    """Optimise x'Qx + offset over x in {0, 1}^n.

    `Q` is a square array, a scipy sparse matrix, a dict {(u, v): coefficient} with any hashable
    labels, or a networkx graph whose loops carry the diagonal. Every entry counts as written.

    >>> problem = Qubo({("a", "a"): -3, ("b", "b"): -2, ("a", "b"): 4}, offset=10)
    >>> problem.evaluate({"a": 1, "b": 1})
    9
    """

    def __init__(self, Q: Any, offset: Number = 0, sense: str = "min") -> None:
        terms = read_terms(Q, "Q")
        objective = Polynomial.from_terms(
            len(terms.labels),
            terms.rows,
            terms.columns,
            terms.whole,
            terms.unit,
            exact_number(offset, "the offset"),
        )
        super().__init__(terms.labels, objective, sense)
