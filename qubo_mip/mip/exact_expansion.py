"""Multiplying out an expression without rounding.

In floats, 1e10 (x + y - 1)^2 + 0.13 x loses most digits of the 0.13, and x >= 3.3 - M (1 - y) those
of the 3.3.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import pyomo.environ as pyo
from pyomo.core import expr

from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.run import checkpoint
from qubo_mip.mip.expressions import Expanded, Monomials, Multiplier, is_variable

Exact = int | float | Fraction
"""A float stands for its exact value, and stays a float while nothing is done to it."""
_KNOWN = (
    expr.SumExpression, expr.ProductExpression, expr.NegationExpression,
    expr.DivisionExpression, expr.PowExpression,
)  # fmt: skip
_CONSTANT: frozenset[int] = frozenset()


def expand_exactly(component: Any, expression: Any, rounded: Expanded) -> Expanded:
    """`rounded` is the same in floats, and serves where only Pyomo can make sense of a term."""
    multiplier = _ExactMultiplier(component)
    try:
        monomials = multiplier.of(expression)
    except (InputError, ValueError, ArithmeticError, RecursionError):
        return rounded
    terms = Expanded(monomials.pop(_CONSTANT, 0), [], [], [])
    for key, value in monomials.items():
        factors = [multiplier.variables[k] for k in sorted(key)]
        if value and len(factors) == 1:
            terms.variables.extend(factors)
            terms.coefficients.append(value)
        elif value:
            terms.products.append((value, factors))
    return terms


class _ExactMultiplier(Multiplier):
    def of(self, node: Any) -> Monomials:
        if not is_variable(node) or (node.is_variable_type() and node.fixed):
            return {_CONSTANT: self._number_of(node)}
        if isinstance(node, expr.MonomialTermExpression) and not node.arg(1).fixed:
            return {frozenset([self.number(node.arg(1))]): self._number_of(node.arg(0))}
        if node.is_variable_type() or node.is_named_expression_type() or isinstance(node, _KNOWN):
            return self._of_operation(node)
        return super().of(node)  # such as the sine of a fixed variable

    def _number_of(self, node: Any) -> Exact:
        value = node if type(node) in (int, float) else pyo.value(node)
        if type(value) is int or isinstance(value, float):
            return value if type(value) is int else float(value)
        return exact_number(value, f"a number in {self._component.name}")

    def _sum(self, parts: Iterable[Monomials]) -> Monomials:
        checkpoint()
        return super()._sum(parts)

    @staticmethod
    def _plus(one: Exact, other: Exact) -> Exact:
        return _rational(one) + _rational(other)

    @staticmethod
    def _times(one: Exact, other: Exact) -> Exact:
        if type(one) is int and abs(one) == 1:
            return other if one == 1 else -other
        return one if type(other) is int and other == 1 else _rational(one) * _rational(other)

    @staticmethod
    def _inverse(number: Exact) -> Exact:
        return 1 / Fraction(number)


def _rational(number: Exact) -> int | Fraction:
    if isinstance(number, float):
        return int(number) if number.is_integer() else Fraction(number)
    return number
