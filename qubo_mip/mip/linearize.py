"""Rewriting a Pyomo model so that its products become variables."""

from typing import Any

import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name
from pyomo.core.expr import EqualityExpression, is_constant

from qubo_mip.core.errors import InputError
from qubo_mip.mip.digits import Digit, Expansion
from qubo_mip.mip.modelling import total, weighted_sum
from qubo_mip.mip.symbolic import SymbolicMultiplier, is_always_linear

Terms = list[tuple[Any, list[Any]]]
"""Each a coefficient and its factors."""


def linearize(model: Any) -> None:
    """The new variables and rows go into a block of their own. On an error, nothing changes."""
    rows = model.component_data_objects(pyo.Constraint, active=True)
    objectives = model.component_data_objects(pyo.Objective, active=True)
    bodies = [(row, row.body) for row in rows] + [(goal, goal.expr) for goal in objectives]
    nonlinear = [
        (component, terms)
        for component, body in bodies
        if (terms := _multiplied_out(component, body))
    ]
    if not nonlinear:
        return
    block = pyo.Block()
    model.add_component(unique_component_name(model, "linearized"), block)
    variable_for = _Products(block).variable_for

    def linear(terms: Terms) -> Any:
        body = sum(value * variable_for(factors) for value, factors in terms)
        return total([body]) if is_constant(body) else body  # a row cannot hold a bare number

    for component, terms in nonlinear:
        if component.ctype is pyo.Objective:
            component.set_value(linear(terms))
        elif component.equality:
            component.set_value(EqualityExpression((linear(terms), component.upper)))
        else:
            component.set_value((component.lower, linear(terms), component.upper))


class _Products:
    """Each has one variable in the block, with the rows that tie it to its factors."""

    def __init__(self, block: Any) -> None:
        block.product, block.link = pyo.VarList(bounds=(0, 1)), pyo.ConstraintList()
        block.digit, block.switched = pyo.VarList(domain=pyo.Binary), pyo.VarList()
        self._block = block
        self._known: dict[frozenset[int], Any] = {}
        self._digits: dict[int, list[Any]] = {}

    def variable_for(self, factors: list[Any]) -> Any:
        factors = [self._digit(own) if isinstance(own, Digit) else own for own in factors]
        if len(factors) < 2:
            return factors[0] if factors else 1
        key = frozenset(map(id, factors))
        if key not in self._known:
            binaries = [own for own in factors if not own.is_continuous()]
            amounts = [own for own in factors if own.is_continuous()]
            self._known[key] = (
                self._switched(amounts[0], self.variable_for(binaries))
                if amounts
                else self._product(binaries)
            )
        return self._known[key]

    def _digit(self, digit: Digit) -> Any:
        z = digit.variable
        if id(z) not in self._digits:
            low, weights = Expansion.between(*z.bounds)
            digits = self._digits[id(z)] = [self._block.digit.add() for _ in weights]
            self._block.link.add(z == low + weighted_sum(weights, digits))
        return self._digits[id(z)][digit.place]

    def _product(self, binaries: list[Any]) -> Any:
        y = self._block.product.add()
        for factor in binaries:
            self._block.link.add(y <= factor)
        self._block.link.add(y >= total(binaries) - (len(binaries) - 1))
        return y

    def _switched(self, c: Any, x: Any) -> Any:
        y, low, high = self._block.switched.add(), c.lower, c.upper
        for row in (y >= low * x, y <= high * x, y >= c - high * (1 - x), y <= c - low * (1 - x)):
            self._block.link.add(row)
        return y


def _multiplied_out(component: Any, body: Any) -> Terms:
    """Nothing, if the component can stay as it is."""
    if is_always_linear(body):
        return []
    multiplier = SymbolicMultiplier(component)
    try:
        monomials = multiplier.of(body)
    except InputError:
        if body.polynomial_degree() in (0, 1):  # for now, thanks to a zero or a fixed variable
            return []
        raise
    return [
        (value, [multiplier.variables[k] for k in sorted(key)])
        for key, value in monomials.items()
        if not key or not is_constant(value) or pyo.value(value)
    ] or [(0, [])]
