"""A Pyomo expression as linear terms and products of binaries."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import pyomo.environ as pyo
from pyomo.core import expr
from pyomo.repn import generate_standard_repn

from qubo_mip.core.errors import InputError
from qubo_mip.core.run import checkpoint

_MOST_PRODUCTS = 5_000_000
_FLAT = (expr.LinearExpression, expr.MonomialTermExpression)
_PLAIN = (expr.SumExpression, expr.ProductExpression, expr.NegationExpression)

Monomials = dict[frozenset[int], Any]
"""Each set of variables, by their numbers, with its coefficient."""


@dataclass(frozen=True)
class Expanded:
    constant: float
    variables: list[Any]
    coefficients: list[float]
    products: list[tuple[float, list[Any]]]
    """Each a coefficient, and two or more distinct binary variables."""

    def add(self, value: float, factors: list[Any]) -> None:
        if len(factors) == 1:
            self.variables.extend(factors)
            self.coefficients.append(value)
        else:
            self.products.append((value, factors))

    def terms(self) -> list[tuple[float, list[Any]]]:
        """All but the constant, each as a coefficient and its factors."""
        linear = zip(self.coefficients, ([variable] for variable in self.variables), strict=True)
        return [*linear, *self.products]


def expand(component: Any, expression: Any, squares: bool = False) -> Expanded:
    """Anything else is refused by name, but for `squares` of continuous variables if wanted."""
    checkpoint()
    try:
        parts = generate_standard_repn(_without_idle_variables(expression), quadratic=True)
        terms = Expanded(parts.constant, list(parts.linear_vars), list(parts.linear_coefs), [])
        if not parts.is_linear():
            terms = _with_products(terms, parts, Multiplier(component), squares)
    except InputError:
        raise
    except RecursionError:
        raise InputError(f"{component.name} is nested too deeply; write it as one sum") from None
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"{component.name} cannot be evaluated: {error}") from None
    if not math.isfinite(
        terms.constant + sum(terms.coefficients) + sum(c for c, _ in terms.products)
    ):
        raise InputError(f"{component.name} has a coefficient that is not finite")
    return terms


def _with_products(
    linear: Expanded, parts: Any, multiplier: "Multiplier", squares: bool
) -> Expanded:
    monomials = multiplier.of(0 if parts.nonlinear_expr is None else parts.nonlinear_expr)
    products = []
    for value, pair in zip(parts.quadratic_coefs, parts.quadratic_vars, strict=True):
        if squares and pair[0] is pair[1] and pair[0].is_continuous():
            products.append((value, list(pair)))
            continue
        key = frozenset(map(multiplier.binary, pair))
        monomials[key] = monomials.get(key, 0) + value
    constant = linear.constant + monomials.pop(frozenset(), 0)
    terms = Expanded(constant, linear.variables, linear.coefficients, products)
    for key, value in monomials.items():
        factors = [multiplier.variables[k] for k in sorted(key)]
        if value or len(factors) == 1:
            terms.add(value, factors)
    return terms


def _without_idle_variables(expression: Any) -> Any:
    """Pyomo sees that (0 x)^3 or exp(0 x) is a constant, but then asks x for its value."""
    constants, waiting = {}, [expression]
    while waiting:
        node = waiting.pop()
        if isinstance(node, _FLAT) or not is_variable(node) or not node.is_expression_type():
            continue
        if isinstance(node, _PLAIN) or node.is_named_expression_type() or not node.is_fixed():
            waiting.extend(node.args)
        else:
            ones = {id(v): 1 for v in expr.identify_variables(node, include_fixed=False)}
            constants[id(node)] = pyo.value(expr.replace_expressions(node, ones))
    return expr.replace_expressions(expression, constants) if constants else expression


def is_variable(node: Any) -> bool:
    """Whether a variable, fixed or not, can occur in it."""
    return type(node) not in expr.native_types and node.is_potentially_variable()


def is_binary(variable: Any) -> bool:
    low, high = variable.bounds
    return variable.is_integer() and low is not None and high is not None and -1 < low <= high < 2


class Multiplier:
    """Multiplies out an expression, where x x = x. Variables are numbered as they are met."""

    def __init__(self, component: Any) -> None:
        self._component = component
        self.variables: list[Any] = []
        self._number: dict[int, int] = {}

    def number(self, variable: Any) -> int:
        if id(variable) not in self._number:
            self._number[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return self._number[id(variable)]

    def binary(self, variable: Any) -> int:
        if not is_binary(variable):
            raise self._refusal(f"a product with {variable.name}, which is not binary")
        return self.number(variable)

    def of(self, node: Any) -> Monomials:
        checkpoint()
        # Pyomo's is_fixed would count 0 * x as fixed, and then fail to evaluate it.
        if all(variable.fixed for variable in expr.identify_variables(node)):
            return {frozenset(): pyo.value(node)}
        return self._of_operation(node)

    def _of_operation(self, node: Any) -> Monomials:
        if node.is_variable_type():
            return {frozenset([self.number(node)]): 1}
        if node.is_named_expression_type():
            return self.of(node.expr)
        if isinstance(node, expr.SumExpression):
            return self._sum(map(self.of, node.args))
        if isinstance(node, expr.NegationExpression):
            return self._product(self.of(-1), self.of(node.arg(0)))
        if isinstance(node, expr.ProductExpression):
            return self._product(*map(self.of, node.args))
        if isinstance(node, expr.DivisionExpression | expr.PowExpression):
            base, number = self.of(node.arg(0)), self._constant(node.arg(1))
            if number is not None and isinstance(node, expr.DivisionExpression):
                return self._product(base, {frozenset(): self._inverse(number)})
            if number is not None and self._is_exponent(number):
                return reduce(self._product, [base] * int(number), self.of(1))
        raise self._refusal(f"the term {str(node)[:60]}")

    def _constant(self, node: Any) -> Any:
        monomials = self.of(node)
        if any(key and value for key, value in monomials.items()):
            return None
        return monomials.get(frozenset(), 0)

    def _is_exponent(self, number: Any) -> bool:
        return number in range(100)

    def _product(self, left: Monomials, right: Monomials) -> Monomials:
        if len(left) * len(right) > _MOST_PRODUCTS:
            raise InputError(f"{self._component.name} expands to over {_MOST_PRODUCTS:,} products")
        if any(left) and any(right):
            for number in frozenset().union(*left, *right):
                self.binary(self.variables[number])
        return self._sum(
            {one | other: self._times(first, second)}
            for one, first in left.items()
            for other, second in right.items()
        )

    def _sum(self, parts: Iterable[Monomials]) -> Monomials:
        total: Monomials = {}
        for part in parts:
            for key, value in part.items():
                total[key] = self._plus(total[key], value) if key in total else value
        return total

    @staticmethod
    def _plus(one: Any, other: Any) -> Any:
        return one + other

    @staticmethod
    def _times(one: Any, other: Any) -> Any:
        return one * other

    @staticmethod
    def _inverse(number: Any) -> Any:
        return 1 / number

    def _refusal(self, what: str) -> InputError:
        return InputError(
            f"{self._component.name} has {what}; a nonlinear term must be a product of binaries"
        )


def has_summand(total: Any, part: Any) -> bool:
    """Whether `total` was made by adding to this very expression."""
    return Counter(_summands(part)) <= Counter(_summands(total))


def _summands(expression: Any) -> Iterator[int]:
    waiting = [expression]
    while waiting:
        node = waiting.pop()
        if isinstance(node, expr.SumExpression):
            waiting.extend(node.args)
        elif is_variable(node) or pyo.value(node):
            yield id(node)
