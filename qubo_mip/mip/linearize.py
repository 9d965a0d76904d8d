"""Rewriting a Pyomo model so that its products of binaries become variables."""

from typing import Any

import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name

from qubo_mip.mip.expressions import Expanded, expand
from qubo_mip.mip.modelling import total, weighted_sum


def linearize(model: Any) -> None:
    """The new variables and rows go into a block of their own. On an error, nothing changes."""
    rows = model.component_data_objects(pyo.Constraint, active=True)
    objectives = model.component_data_objects(pyo.Objective, active=True)
    bodies = [(row, row.body) for row in rows] + [(goal, goal.expr) for goal in objectives]
    nonlinear = [
        (component, expand(component, body))
        for component, body in bodies
        if body.polynomial_degree() not in (0, 1)
    ]
    if not nonlinear:
        return
    block = pyo.Block()
    model.add_component(unique_component_name(model, "linearized"), block)
    block.product, block.link = pyo.VarList(bounds=(0, 1)), pyo.ConstraintList()
    known: dict[frozenset[int], Any] = {}

    def variable_for(factors: list[Any]) -> Any:
        key = frozenset(map(id, factors))
        if key not in known:
            y = known[key] = block.product.add()
            for factor in factors:
                block.link.add(y <= factor)
            block.link.add(y >= total(factors) - (len(factors) - 1))
        return known[key]

    def linear(terms: Expanded) -> Any:
        values = terms.coefficients + [value for value, _ in terms.products]
        variables = terms.variables + [variable_for(factors) for _, factors in terms.products]
        return terms.constant + weighted_sum(values, variables)

    for component, terms in nonlinear:
        if component.ctype is pyo.Objective:
            component.set_value(linear(terms))
        elif component.equality:
            component.set_value(linear(terms) == component.upper)
        else:
            component.set_value((component.lower, linear(terms), component.upper))
