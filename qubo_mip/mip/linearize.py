"""Rewriting a Pyomo model so that its products of binaries become variables."""

from typing import Any

import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name
from pyomo.core.expr import EqualityExpression, is_constant

from qubo_mip.core.errors import InputError
from qubo_mip.mip.modelling import total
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
    block.product, block.link = pyo.VarList(bounds=(0, 1)), pyo.ConstraintList()
    known: dict[frozenset[int], Any] = {}

    def variable_for(factors: list[Any]) -> Any:
        if len(factors) < 2:
            return factors[0] if factors else 1
        key = frozenset(map(id, factors))
        if key not in known:
            y = known[key] = block.product.add()
            for factor in factors:
                block.link.add(y <= factor)
            block.link.add(y >= total(factors) - (len(factors) - 1))
        return known[key]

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
