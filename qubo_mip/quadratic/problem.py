"""Optimise the sum of q(e, f) over the chosen e and f, in both orders and with e = f."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import compact, exact_number, without_common_factor
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import Problem, problem_of
from qubo_mip.core.tolerance import ProductTolerance, Tolerance
from qubo_mip.quadratic.family import family_for
from qubo_mip.quadratic.violation import violation_of
from qubo_mip.qubo.problem import Qubo, QuboData
from qubo_mip.structures.base import Structure
from qubo_mip.structures.pair_costs import PairCosts
from qubo_mip.structures.problem import StructureData


class QuadraticData(StructureData):
    def __init__(
        self,
        structure: Structure,
        costs: PairCosts,
        unit: Fraction,
        sense: str,
        offset: Fraction = Fraction(0),
        right_unit: Fraction = Fraction(1),
    ) -> None:
        """A pair costs unit times right_unit times the whole number that `costs` gives."""
        super().__init__(sense)
        self.offset = self.sign * offset
        self.structure, self.family = structure, family_for(structure)
        (left, one), (right, other) = map(_in_lowest_terms, (self.sign * costs.left, costs.right))
        self.magnitude = int(np.abs(left).sum()) * int(np.abs(right).sum())
        """The sum of the absolute costs of all pairs."""
        if self.magnitude >> 62:
            left, right = left.astype(object), right.astype(object)
        self.pair_costs = costs._replace(left=left, right=right)
        self.left_unit, self.right_unit = unit * one, right_unit * other
        self.unit = self.left_unit * self.right_unit

    @property
    def step(self) -> Fraction:
        return self.unit

    @cached_property
    def tolerance(self) -> Tolerance:
        costs = self.pair_costs
        if not costs.is_product:
            return Tolerance(costs.sample(), self.unit)
        left = Tolerance(costs.left.ravel(), self.left_unit)
        right = Tolerance(costs.right.ravel(), self.right_unit)
        return ProductTolerance(costs.sample(), self.unit, left, right)

    def identity(self) -> tuple[Any, ...]:
        return "sum", self.structure, self.sign, self.pair_costs, self.unit, self.offset

    def cost(self, x: Bits) -> int:
        chosen = np.flatnonzero(x)
        return int(self.pair_costs.block(chosen, chosen).sum())

    def value_at(self, cost: int | Fraction) -> Fraction:
        return self.offset + self.unit * cost

    def polynomial(self) -> Polynomial:
        """The minimisation form, as a function of the elements."""
        Q = self.pair_costs.block(slice(None), slice(None))
        rows, columns = np.nonzero(Q)
        whole = compact(Q[rows, columns])
        return Polynomial.from_terms(len(Q), rows, columns, whole, self.unit, self.offset)

    def penalised(self, penalty: float | None) -> QuboData:
        """The objective, plus the penalty times the violation of the constraints."""
        matrix = self.pair_costs.matrix("the QUBO", "the problem as it is")
        price = Fraction(self.magnitude + 1)
        if penalty is not None:
            price = exact_number(penalty, "the penalty") / self.unit
            if price <= 0:
                raise InputError(f"the penalty must be positive, not {penalty}")
        violation = violation_of(self.structure)
        rows, columns = np.nonzero(matrix)
        terms = np.array(violation.terms, object).reshape(-1, 3)
        whole = np.append(
            matrix[rows, columns].astype(object) * price.denominator, terms[:, 2] * price.numerator
        )
        minimised = Polynomial.from_terms(
            len(violation.labels),
            np.append(rows, terms[:, 0].astype(np.int64)),
            np.append(columns, terms[:, 1].astype(np.int64)),
            compact(whole),
            self.unit / price.denominator,
            self.value_at(price * violation.constant),
        )
        return QuboData.from_minimised(tuple(violation.labels), minimised, self.sense)


class QuadraticProblem(Problem):
    """The sum of the pair costs. A solution is the list of the chosen elements."""

    _data: QuadraticData

    def __init__(self, data: QuadraticData) -> None:
        self._data = data

    def to_qubo(self, penalty: float | None = None) -> Qubo:
        """A QUBO with the same optimum, in which each violated constraint costs `penalty` or more.

        The default penalty is always sufficient. The variables have the labels of the elements;
        the label of any further one is a tuple that starts with "helper".

        >>> import qubo_mip as qm
        >>> qm.solve(qm.qap([[0, 3], [1, 0]], [[0, 5], [2, 0]]).to_qubo()).objective
        11
        """
        return problem_of(Qubo, self._data.penalised(penalty))

    def __repr__(self) -> str:
        structure = self._data.structure
        return f"<quadratic {structure.name}: {self.sense}, {structure.size} {structure.element}s>"


def _in_lowest_terms(matrix: Integers) -> tuple[Integers, int]:
    whole, divisor = without_common_factor(matrix.ravel())
    return whole.reshape(matrix.shape), divisor
