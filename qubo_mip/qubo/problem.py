"""The QUBO problem, and the base that Ising and max-cut share with it."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from qubo_mip.core.arrays import Bits, RowTuple
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, exact_number, to_number
from qubo_mip.core.extras import optional_module
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import Problem, ProblemData, problem_of
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.qubo.degree import (
    NO_PAIRS,
    Pairs,
    Quadratized,
    Term,
    product_rows,
    quadratize,
)
from qubo_mip.qubo.family import FAMILY
from qubo_mip.qubo.terms import is_dimod_model, read_products, read_terms


class BinaryData(ProblemData):
    """A quadratic function of labelled variables that each take one of two values."""

    family = FAMILY
    domain: ClassVar[tuple[int, int]] = (0, 1)
    """The user's values for x = 0 and x = 1."""
    complemented = False
    """Whether its zeros are to be a stable set, as in a vertex cover."""
    helpers: Quadratized | None = None
    """The further variables that stand for products, if the degree was above two."""
    own_labels: Sequence[Hashable]
    """The labels without those of the helpers."""
    polynomial: Polynomial
    """The minimisation form."""
    floor: Fraction | None = None
    """A lower bound of the minimisation form that the problem's meaning gives."""
    ceiling: Fraction | None = None
    """If some points are no solutions: their values are above this, and the optimum is not."""

    def __init__(self, labels: Sequence[Hashable], objective: Polynomial, sense: str) -> None:
        super().__init__(sense)
        self.labels = self.own_labels = labels
        self.polynomial = objective if self.sign == 1 else -objective

    def _reduce_degree(
        self,
        labels: Sequence[Hashable],
        terms: list[Term],
        unit: Fraction,
        offset: Fraction,
        sense: str,
        pairs: Pairs = NO_PAIRS,
        factors: Sequence[tuple[int, int]] = (),
    ) -> None:
        """Instead of `__init__`, for products of any degree. Solutions leave out the helpers.

        The terms may have helpers already, with these `factors` and with their penalties.
        """
        ProblemData.__init__(self, sense)
        signed = ((literals, self.sign * weight) for literals, weight in terms)
        signed_pairs = pairs[0], pairs[1], self.sign * pairs[2]
        size = len(labels) + len(factors)
        reduced = quadratize(size, signed, unit, self.sign * offset, signed_pairs)
        self.helpers = Quadratized(reduced.polynomial, [*factors, *reduced.factors])
        self.polynomial, self.own_labels = self.helpers.polynomial, labels
        self.labels = (*labels, *self.helpers.helper_labels()) if self.helpers.factors else labels

    @property
    def step(self) -> Fraction:
        return self.polynomial.unit

    @cached_property
    def tolerance(self) -> Tolerance:
        return self.polynomial.tolerance()

    def identity(self) -> tuple[Any, ...]:
        return "binary", self.sign, self.polynomial, self.ceiling

    def value(self, x: Bits) -> Fraction:
        return self.polynomial.value_at(self.polynomial.energy(x))

    def encode(self, solution: Any) -> Bits:
        values = self._in_order(solution)
        low, high = self.domain
        for label, value in zip(self.own_labels, values, strict=True):
            if not np.isscalar(value) or value not in self.domain:
                raise InputError(f"variable {label!r} must be {low} or {high}, not {value!r}")
        return self._completed(np.array([value == high for value in values], dtype=np.int8))

    def _completed(self, x: Bits) -> Bits:
        return x if self.helpers is None else self.helpers.extended(x)

    def canonical(self, x: Bits) -> Bits:
        return x if self.helpers is None else self.helpers.extended(x[: len(self.own_labels)])

    def admits(self, x: Bits) -> bool:
        """Whether `decode`, which may repair a point, makes a solution of this one."""
        return True

    def first_guess(self) -> Bits | None:
        """A point to start from. May raise NoSolutionError."""
        return None

    def rules(self) -> Iterator[RowTuple]:
        """Rows that leave just one point of each solution, and so spare a search the penalties."""
        for k, (u, v) in enumerate(self.helpers.factors if self.helpers else ()):
            y = 2 * (len(self.own_labels) + k)
            yield from product_rows(u, v, y)

    def restrict(self, model: Any, formulation: str, for_file: bool) -> None:
        """Add as rows what the polynomial only penalises, since the user may add rows too."""

    def _in_order(self, solution: Any) -> list[Any]:
        labels, size = self.own_labels, len(self.own_labels)
        if isinstance(solution, Mapping):
            for label in labels:
                if label not in solution:
                    raise InputError(f"the solution has no value for variable {label!r}")
            if len(solution) > size:
                stranger = next(iter(solution.keys() - set(labels)))
                raise InputError(f"the solution names {stranger!r}, which is not a variable")
            return [solution[label] for label in labels]
        if not isinstance(solution, Sequence | np.ndarray) or len(solution) != size:
            raise InputError(f"a solution is a dict from labels to values, or {size} values")
        return list(solution)

    def decode(self, x: Bits) -> Any:
        return dict(zip(self.own_labels, np.array(self.domain)[x].tolist(), strict=False))

    def subproblem(self, labels: Sequence[Hashable], minimised: Polynomial) -> "BinaryProblem":
        """A problem in this one's sense and values whose minimisation form is given."""
        return problem_of(Qubo, QuboData.from_minimised(labels, minimised, self.sense))

    @classmethod
    def from_minimised(cls, labels: Sequence[Hashable], minimised: Polynomial, sense: str) -> Self:
        problem = cls.__new__(cls)
        BinaryData.__init__(problem, labels, minimised if sense == "min" else -minimised, sense)
        return problem


class BinaryProblem(Problem):
    """A solution is {label: value}, or a sequence of values in the order of `labels`."""

    _data: BinaryData

    @property
    def terms(self) -> dict[tuple[Hashable, ...], Number]:
        """The objective over `model.x`: the keys are (), (u,) and (u, v)."""
        f, labels = self._data.polynomial, self._data.labels
        keys = [(u,) for u in labels] + [
            (labels[u], labels[v]) for u, v in zip(f.first, f.second, strict=True)
        ]
        values = (
            to_number(self._data.sign * f.unit * whole) for whole in f.as_literals()[2].tolist()
        )
        return {(): to_number(self._data.sign * f.constant), **dict(zip(keys, values, strict=True))}

    def to_dimod(self) -> Any:
        """A dimod BinaryQuadraticModel over 0 and 1 whose energy is the objective.

        dimod only minimises, so for a maximisation the energy is minus the objective.
        """
        dimod = optional_module("dimod", "dimod")
        f, labels = self._data.polynomial, self._data.labels
        linear, quadratic = f.floats()
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            linear,
            (f.first, f.second, quadratic),
            float(f.constant),
            "BINARY",
            variable_order=list(labels),
        )

    def __repr__(self) -> str:
        size, pairs = self._data.polynomial.size, len(self._data.polynomial.first)
        return f"<{type(self).__name__}: {self.sense}, {size} variables, {pairs} pairs>"


class QuboData(BinaryData):
    def __init__(self, Q: Any, offset: Number | Fraction, sense: str) -> None:
        constant = exact_number(offset, "the offset")
        if is_dimod_model(Q):
            Q = Q.change_vartype("BINARY", inplace=False)
            constant += exact_number(Q.offset, "the model's offset")
        if isinstance(Q, Mapping) and any(isinstance(key, tuple) and len(key) != 2 for key in Q):
            labels, self.products, self.unit = read_products(Q, "Q")
            self.offset = constant
            self._reduce_degree(labels, self.products, self.unit, constant, sense)
            return
        terms = read_terms(Q, "Q")
        objective = Polynomial.from_terms(
            len(terms.labels),
            terms.rows,
            terms.columns,
            terms.whole,
            terms.unit,
            constant,
        )
        super().__init__(terms.labels, objective, sense)


class Qubo(BinaryProblem):
    """Optimise x'Qx + offset over x in {0, 1}^n.

    `Q` is a square array, a scipy sparse matrix, a dict {(u, v): coefficient} with any hashable
    labels, a networkx graph whose loops carry the diagonal, a pandas frame or a dimod model. Every
    entry counts as written. The keys of a dict may be products of any degree, such as (u, v, w).
    A solution is {label: value}, or a sequence of values in the order of `labels`.

    >>> problem = Qubo({("a", "a"): -3, ("b", "b"): -2, ("a", "b"): 4}, offset=10)
    >>> problem.evaluate({"a": 1, "b": 1})
    9
    """

    _data: QuboData

    def __init__(self, Q: Any, offset: Number | Fraction = 0, sense: str = "min") -> None:
        self._data = QuboData(Q, offset, sense)
