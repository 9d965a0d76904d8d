"""What the values that a solve has left in a Pyomo model must satisfy, by Pyomo's own reading."""

import math

import pyomo.environ as pyo
from pyomo.core.expr import NegationExpression, ProductExpression, SumExpression
from pyomo.core.expr.visitor import identify_variables

_TOLERANCE, _ROUNDING = 1.001e-6, 1e-13
_SUMMED, _FACTORED = 1e-11, 1e-8
"""The formulation convex holds a matrix's factors, without their entries below 2e-9."""


def loaded_faults(model, objective):
    rows = list(model.component_data_objects(pyo.Constraint, active=True))
    (goal,) = model.component_data_objects(pyo.Objective, active=True)
    used = {id(v): v for part in (goal, *rows) for v in identify_variables(part.expr)}
    unset = [variable for variable in used.values() if variable.value is None]
    for variable in used.values():
        if variable.value is not None and not _is_in_its_domain(variable):
            yield f"loaded value outside its domain: {variable.name} = {variable.value}"
    for variable in unset:  # it may have no effect, and then any value will do
        variable.set_value(min(max(0, variable.lb or 0), variable.ub or 0), skip_validation=True)
    for row in rows:
        if not _is_within(row.lb, pyo.value(row.body), row.ub, _size(row.body)):
            yield f"loaded values break a row: {row.name} is at {pyo.value(row.body)}"
            break
    accuracy = _FACTORED if hasattr(model, "axes") else _SUMMED
    if abs(pyo.value(goal) - objective) > accuracy * _size(goal.expr) + 1e-9 * abs(objective):
        yield f"loaded values miss the objective: {pyo.value(goal)} for {objective}"
    for variable in unset:
        variable.set_value(None)


def _is_in_its_domain(variable):
    value = variable.value
    is_whole = not variable.is_integer() or abs(value - round(value)) <= _TOLERANCE
    return is_whole and _is_within(variable.lb, value, variable.ub, abs(value))


def _is_within(lower, value, upper, size):
    slack = _TOLERANCE + _ROUNDING * size
    return (lower is None or value + slack >= lower) and (upper is None or value - slack <= upper)


def _size(expression):
    """Its value if nothing cancelled, which bounds the rounding error."""
    if isinstance(expression, SumExpression | NegationExpression):
        return sum(map(_size, expression.args))
    if isinstance(expression, ProductExpression):
        return math.prod(map(_size, expression.args))
    return abs(pyo.value(expression))
