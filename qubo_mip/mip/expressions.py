"""A Pyomo expression as linear terms and products of binaries.

In a product, a bounded integer gives way to its digits, and one factor may be continuous.
"""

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
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.mip.digits import Digit, Expansion, fault_as_factor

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
    """Each a coefficient, and two or more distinct variables."""
    is_mixed: bool = False
    """Whether a factor was not binary."""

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
    halt_if_stopped()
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
        for key, factor in multiplier.of_pair(*pair).items():
            monomials[key] = monomials.get(key, 0) + value * factor
    constant = linear.constant + monomials.pop(frozenset(), 0)
    terms = Expanded(constant, linear.variables, linear.coefficients, products, multiplier.is_mixed)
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
        self._number: dict[object, int] = {}
        self._as_factor: dict[int, Monomials] = {}
        self.is_mixed = False
        """Whether a factor was not binary."""

    def number(self, variable: Any) -> int:
        key = (id(variable.variable), variable.place) if type(variable) is Digit else id(variable)
        if key not in self._number:
            self._number[key] = len(self.variables)
            self.variables.append(variable)
        return self._number[key]

    def of_pair(self, one: Any, other: Any) -> Monomials:
        if is_binary(one) and is_binary(other):
            return {frozenset([self.number(one), self.number(other)]): 1}
        return self._product(self._of_operation(one), self._of_operation(other))

    def of(self, node: Any) -> Monomials:
        halt_if_stopped()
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
        if any(left) and any(right):
            self._check_continuous(left, right)
            left, right = self._in_digits(left), self._in_digits(right)
        if len(left) * len(right) > _MOST_PRODUCTS:
            raise InputError(f"{self._component.name} expands to over {_MOST_PRODUCTS:,} products")
        return self._sum(
            {one | other: self._times(first, second)}
            for one, first in left.items()
            for other, second in right.items()
        )

    def _check_continuous(self, left: Monomials, right: Monomials) -> None:
        one, other = (
            [own.name for own in self._in(side) if own.is_continuous()] for side in (left, right)
        )
        if one and other:
            raise self._refusal(f"a product of {one[0]} and {other[0]}, which are both continuous")

    def _in(self, monomials: Monomials) -> list[Any]:
        return [self.variables[k] for k in sorted(frozenset().union(*monomials)) if k >= 0]

    def _in_digits(self, monomials: Monomials) -> Monomials:
        """An integer only ever stands alone, since a product has its digits."""
        numbers = frozenset().union(*monomials)
        for k in sorted(numbers - self._as_factor.keys()):
            self._as_factor[k] = self._factor(self.variables[max(k, ~k)], is_square=k < 0)
        if all(frozenset([k]) in self._as_factor[k] for k in numbers):
            return monomials
        return self._sum(
            {own: self._times(value, weight) for own, weight in self._as_factor[min(key)].items()}
            if len(key) == 1
            else {key: value}
            for key, value in monomials.items()
        )

    def _factor(self, variable: Any, is_square: bool) -> Monomials:
        if is_square:
            raise self._refusal(f"a product with the square of {variable.name}")
        if is_binary(variable):
            return {frozenset([self.number(variable)]): 1}
        low, high = variable.bounds
        if fault := fault_as_factor(variable.is_continuous(), low, high):
            raise InputError(f"{self._component.name} has a product with {variable.name}, {fault}")
        self.is_mixed = True
        if variable.is_continuous():
            return {frozenset([self.number(variable)]): 1}
        expansion = Expansion.between(low, high)
        digits = {
            frozenset([self.number(Digit(variable, place))]): weight
            for place, weight in enumerate(expansion.weights)
        }
        return {frozenset(): expansion.low, **digits}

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
            f"{self._component.name} has {what}; a nonlinear term must be a product of binaries "
            "or bounded integers, with at most one continuous factor"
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
