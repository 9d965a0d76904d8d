"""Multiplying out an expression so that it follows changes to Params and fixed variables."""

import math
from typing import Any

from pyomo.core import expr

from qubo_mip.core.errors import InputError
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.mip.digits import Digit
from qubo_mip.mip.expressions import Monomials, Multiplier, is_binary, is_variable


def is_always_linear(expression: Any) -> bool:
    """Whatever values the Params have, and whichever variables are fixed."""
    waiting = [expression]
    while waiting:
        node = waiting.pop()
        if not is_variable(node) or node.is_variable_type():
            continue
        if isinstance(node, expr.ProductExpression):
            is_linear = not all(map(is_variable, node.args))
        elif isinstance(node, expr.DivisionExpression):
            is_linear = not is_variable(node.arg(1))
        else:
            is_linear = node.is_named_expression_type() or isinstance(
                node, expr.SumExpression | expr.NegationExpression
            )
        if not is_linear:
            return False
        waiting.extend(node.args)
    return True


class SymbolicMultiplier(Multiplier):
    """The coefficients are expressions. A fixed binary counts as a variable wherever it can.

    Any other fixed variable stays in the coefficient, which is nonlinear again once it is freed.
    """

    def of(self, node: Any) -> Monomials:
        halt_if_stopped()
        if not is_variable(node):
            return {frozenset(): node}
        if node.is_variable_type():
            is_number = node.fixed and not (is_binary(node) and node.value in (0, 1))
            return {frozenset(): node} if is_number else self._of_operation(node)
        if node.is_named_expression_type() and not any(True for _ in expr.identify_variables(node)):
            return {frozenset(): node}
        try:
            return self._of_operation(node)
        except InputError:
            if self._constant(node) is None:
                raise
            return {frozenset(): node}

    def _factor(self, variable: Any, is_square: bool) -> Monomials:
        monomials = super()._factor(variable, is_square)
        if isinstance(variable, Digit) or variable.is_binary() or variable.is_continuous():
            return monomials
        if not all(map(expr.is_constant, (variable.lower, variable.upper))):
            raise self._refusal(f"a product with {variable.name}, whose bounds are mutable")
        return monomials

    def _constant(self, node: Any) -> Any:
        return node if all(variable.fixed for variable in expr.identify_variables(node)) else None

    def _is_exponent(self, number: Any) -> bool:
        if not expr.is_constant(number):
            raise self._refusal(f"the exponent {number}, which can change")
        return super()._is_exponent(number)

    def _product(self, left: Monomials, right: Monomials) -> Monomials:
        try:
            return super()._product(left, right)
        except InputError:
            for one, other in ((left, right), (right, left)):
                if all(v.fixed for v in self._in(other)):
                    factor = sum(c * math.prod(self._in({key: c})) for key, c in other.items())
                    return super()._product(one, {frozenset(): factor})
            raise
