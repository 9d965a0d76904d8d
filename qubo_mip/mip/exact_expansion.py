"""Multiplying out an expression without rounding.

In floats, 1e10 (x + y - 1)^2 + 0.13 x loses most digits of the 0.13, and x >= 3.3 - M (1 - y) those
of the 3.3.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core import expr

from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.mip.expressions import Expanded, Monomials, Multiplier, expand, is_variable

Ratio = tuple[int, int]
"""A numerator and a denominator; far quicker than a Fraction, which is always reduced."""
Exact = int | float | Ratio
"""A float stands for its exact value, and stays a float while nothing is done to it."""
_KNOWN = (
    expr.SumExpression, expr.ProductExpression, expr.NegationExpression,
    expr.DivisionExpression, expr.PowExpression,
)  # fmt: skip
_SHORT_TYPES = (np.float16, np.float32, np.int8, np.int16, np.int32, np.unsignedinteger)
_CONSTANT: frozenset[int] = frozenset()


def expand_exactly(component: Any, expression: Any, squares: bool = False) -> Expanded:
    """For an expression that `expand` accepts."""
    multiplier = _ExactMultiplier(component, squares)
    monomials = multiplier.of(expression)
    terms = Expanded(_number(monomials.pop(_CONSTANT, 0)), [], [], [], multiplier.is_mixed)
    for key, exact in monomials.items():
        factors, value = [multiplier.variables[max(k, ~k)] for k in sorted(key)], _number(exact)
        if value:
            terms.add(value, factors)
    return terms


def is_plain_sum(expression: Any, terms: Expanded) -> bool:
    """Whether each summand became a term of its own, so that `expand` had nothing to round."""
    return (
        isinstance(expression, expr.LinearExpression)
        and expression.nargs() == len(terms.variables)
        and all(isinstance(value, int | float) for value in terms.coefficients)
    )


def has_risky_number(expression: Any, size: float) -> bool:
    """One above this size, before anything cancels; or one of a type that Pyomo's sums outgrow."""
    waiting = [expression]
    while waiting:
        node = waiting.pop()
        if type(node) in expr.native_types:
            if abs(node) > size or isinstance(node, _SHORT_TYPES):
                return True
        elif node.is_expression_type():
            waiting.extend(node.args)
        elif node.is_fixed():
            waiting.append(pyo.value(node, exception=False) or 0)
    return False


class _ExactMultiplier(Multiplier):
    """The square of the continuous variable k has the key {k, ~k}."""

    def __init__(self, component: Any, squares: bool) -> None:
        super().__init__(component)
        self._squares = squares

    def of(self, node: Any) -> Monomials:
        if not is_variable(node) or (node.is_variable_type() and node.fixed):
            return {_CONSTANT: self._number_of(node)}
        if isinstance(node, expr.MonomialTermExpression) and not node.arg(1).fixed:
            return {frozenset([self.number(node.arg(1))]): self._number_of(node.arg(0))}
        try:
            if isinstance(node, expr.Expr_ifExpression) and pyo.is_fixed(node.arg(0)):
                return self.of(node.arg(1 if pyo.value(node.arg(0)) else 2))
            is_plain = node.is_variable_type() or node.is_named_expression_type()
            if is_plain or isinstance(node, _KNOWN):
                return self._of_operation(node)
            return super().of(node)  # such as the sine of a fixed variable
        except (InputError, ValueError, ArithmeticError, RecursionError):
            return self._in_floats(node)

    def _in_floats(self, node: Any) -> Monomials:
        """For the smallest part of which only Pyomo can make sense, such as 0 x y."""
        rounded = expand(self._component, node, self._squares)
        self.is_mixed |= rounded.is_mixed
        parts = []
        for value, factors in [(rounded.constant, []), *rounded.terms()]:
            key = list(map(self.number, factors))
            is_square = len(set(key)) < len(key)
            parts.append({frozenset([*key, ~key[0]] if is_square else key): self._number_of(value)})
        return self._sum(parts)

    def _number_of(self, node: Any) -> Exact:
        value = node if type(node) in (int, float) else pyo.value(node)
        if type(value) is int or isinstance(value, float):
            return value if type(value) is int else float(value)
        return exact_number(value, f"a number in {self._component.name}").as_integer_ratio()

    def _constant(self, node: Any) -> Any:
        monomials = self.of(node)
        is_constant = not any(key and _number(value) for key, value in monomials.items())
        return _number(monomials.get(_CONSTANT, 0)) if is_constant else None

    def _sum(self, parts: Iterable[Monomials]) -> Monomials:
        halt_if_stopped()
        return super()._sum(parts)

    @staticmethod
    def _plus(one: Exact, other: Exact) -> Exact:
        (a, b), (c, d) = _ratio(one), _ratio(other)
        common = math.lcm(b, d)
        return a * (common // b) + c * (common // d), common

    @staticmethod
    def _times(one: Exact, other: Exact) -> Exact:
        if one == 1 or other == 1:
            return other if one == 1 else one
        (a, b), (c, d) = _ratio(one), _ratio(other)
        return a * c, b * d

    @staticmethod
    def _inverse(number: float | Fraction) -> Exact:
        return (1 / Fraction(number)).as_integer_ratio()


def _ratio(number: Exact) -> Ratio:
    return number if isinstance(number, tuple) else number.as_integer_ratio()


def _number(number: Exact) -> Any:
    if not isinstance(number, tuple):
        return number
    return number[0] if number[1] == 1 else Fraction(*number)
