"""The QUBO problem, and the base that Ising and max-cut share with it."""

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Self

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, exact_number, to_number
from qubo_mip.core.extras import optional_module
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import Problem
from qubo_mip.qubo.degree import NO_PAIRS, Pairs, Quadratized, Term, quadratize
from qubo_mip.qubo.family import FAMILY
from qubo_mip.qubo.terms import is_dimod_model, read_products, read_terms


class BinaryProblem(Problem):
    """A quadratic function of labelled variables that each take one of two values."""

    _family = FAMILY
    _domain: ClassVar[tuple[int, int]] = (0, 1)
    """The user's values for x = 0 and x = 1."""
    _complemented = False
    """Whether its zeros are to be a stable set, as in a vertex cover."""
    _helpers: Quadratized | None = None
    _floor: Fraction | None = None
    """A lower bound of the minimisation form that the problem's meaning gives."""
    _ceiling: Fraction | None = None
    """If some points are no solutions: their values are above this, and the optimum is not."""

    def __init__(self, labels: Sequence[Hashable], objective: Polynomial, sense: str) -> None:
        super().__init__(sense)
        self._labels = self._own_labels = labels
        self._polynomial = objective if self._sign == 1 else -objective

    def _reduce_degree(
        self,
        labels: Sequence[Hashable],
        terms: list[Term],
        unit: Fraction,
        offset: Fraction,
        sense: str,
        pairs: Pairs = NO_PAIRS,
    ) -> None:
        """Instead of `__init__`, for products of any degree. Solutions leave out the helpers."""
        Problem.__init__(self, sense)
        signed = ((literals, self._sign * weight) for literals, weight in terms)
        signed_pairs = pairs[0], pairs[1], self._sign * pairs[2]
        self._helpers = quadratize(len(labels), signed, unit, self._sign * offset, signed_pairs)
        self._polynomial, self._own_labels = self._helpers.polynomial, labels
        self._labels = (
            (*labels, *self._helpers.helper_labels()) if self._helpers.factors else labels
        )

    @property
    def labels(self) -> Sequence[Hashable]:
        """The labels of the variables, in order."""
        return self._labels

    @property
    def terms(self) -> dict[tuple[Hashable, ...], Number]:
        """The objective over `model.x`: the keys are (), (u,) and (u, v)."""
        f, labels = self._polynomial, self._labels
        keys = [(u,) for u in labels] + [
            (labels[u], labels[v]) for u, v in zip(f.first, f.second, strict=True)
        ]
        values = (to_number(self._sign * f.unit * whole) for whole in f.as_literals()[2].tolist())
        return {(): to_number(self._sign * f.constant), **dict(zip(keys, values, strict=True))}

    def evaluate(self, solution: Any) -> Number:
        """The objective of {label: value}, or of a sequence of values in the order of `labels`."""
        energy = self._polynomial.energy(self._bits(solution))
        return to_number(self._sign * self._polynomial.value_at(energy))

    def to_dimod(self) -> Any:
        """A dimod BinaryQuadraticModel over 0 and 1 whose energy is the objective.

        dimod only minimises, so for a maximisation the energy is minus the objective.
        """
        dimod, f, labels = optional_module("dimod", "dimod"), self._polynomial, self._labels
        linear, quadratic = f.floats()
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            linear,
            (f.first, f.second, quadratic),
            float(f.constant),
            "BINARY",
            variable_order=list(labels),
        )

    def __repr__(self) -> str:
        size, pairs = self._polynomial.size, len(self._polynomial.first)
        return f"<{type(self).__name__}: {self.sense}, {size} variables, {pairs} pairs>"

    def _bits(self, solution: Any) -> Bits:
        values = self._in_order(solution)
        low, high = self._domain
        for label, value in zip(self._own_labels, values, strict=True):
            if not np.isscalar(value) or value not in self._domain:
                raise InputError(f"variable {label!r} must be {low} or {high}, not {value!r}")
        return self._completed(np.array([value == high for value in values], dtype=np.int8))

    def _completed(self, x: Bits) -> Bits:
        return x if self._helpers is None else self._helpers.extended(x)

    def _admits(self, x: Bits) -> bool:
        return True

    def _first_guess(self) -> Bits | None:
        """A point to start from. May raise NoSolutionError."""
        return None

    def _restrict(self, model: Any, formulation: str, for_file: bool) -> None:
        """Add as rows what the polynomial only penalises, since the user may add rows too."""

    def _in_order(self, solution: Any) -> list[Any]:
        labels, size = self._own_labels, len(self._own_labels)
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

    def _solution(self, x: Bits) -> Any:
        return dict(zip(self._own_labels, np.array(self._domain)[x].tolist(), strict=False))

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
    labels, a networkx graph whose loops carry the diagonal, a pandas frame or a dimod model. Every
    entry counts as written. The keys of a dict may be products of any degree, such as (u, v, w).

    >>> problem = Qubo({("a", "a"): -3, ("b", "b"): -2, ("a", "b"): 4}, offset=10)
    >>> problem.evaluate({"a": 1, "b": 1})
    9
    """

    def __init__(self, Q: Any, offset: Number | Fraction = 0, sense: str = "min") -> None:
        constant = exact_number(offset, "the offset")
        if is_dimod_model(Q):
            Q = Q.change_vartype("BINARY", inplace=False)
            constant += exact_number(Q.offset, "the model's offset")
        if isinstance(Q, Mapping) and any(isinstance(key, tuple) and len(key) != 2 for key in Q):
            labels, self._products, self._unit = read_products(Q, "Q")
            self._offset = constant
            self._reduce_degree(labels, self._products, self._unit, constant, sense)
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
