"""Small helpers that let a formulation read like its mathematics and still obey the clock."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from qubo_mip.core.errors import InputError
from qubo_mip.core.run import halt_if_stopped

Rule = Callable[..., Any]

MOST_ROWS = 5_000_000
"""Pyomo needs about a gigabyte and half a minute for each million."""


def for_each(model: Any, index: Any) -> Callable[[Rule], None]:
    """Decorator: add one constraint for each member of `index`, named after the rule."""

    def add(rule: Rule) -> None:
        # Filled here because Pyomo logs every exception that passes through a rule.
        rows = pyo.Constraint(index)
        model.add_component(rule.__name__, rows)
        for member in rows.index_set():
            halt_if_stopped()
            rows[member] = rule(*member) if isinstance(member, tuple) else rule(member)

    return add


def weighted_sum(coefficients: Iterable[float], variables: Iterable[Any]) -> Any:
    """sum_k coefficients[k] * variables[k], built in one piece."""
    halt_if_stopped()
    terms = zip(coefficients, variables, strict=True)
    return LinearExpression([MonomialTermExpression((float(c), v)) for c, v in terms if c] or [0])


def total(variables: Iterable[Any]) -> Any:
    """Their sum; still an expression if there are none, so that it can stand in a constraint."""
    return LinearExpression(list(variables) or [0])


def link_products(model: Any, x: Any, from_above: Any, from_below: Any) -> None:
    """Tie model.y[i, j] to x[i] x[j], for the given pairs from each side."""

    @for_each(model, from_above)
    def below_first(i: Hashable, j: Hashable) -> Any:
        return model.y[i, j] <= x[i]

    @for_each(model, from_above)
    def below_second(i: Hashable, j: Hashable) -> Any:
        return model.y[i, j] <= x[j]

    @for_each(model, from_below)
    def above_both(i: Hashable, j: Hashable) -> Any:
        return x[i] + x[j] - model.y[i, j] <= 1


def row_weight(size: float) -> float:
    """What to divide a row of this size by, for a solver's absolute tolerances: a power of two."""
    return 1.0 if 1 <= size <= 2**16 else 2.0 ** max(math.frexp(size)[1] - 10, -1000)


def check_size(formulation: str, rows: int, instead: str) -> None:
    if rows > MOST_ROWS:
        raise InputError(
            f"the formulation {formulation} would have the size of {rows:,} rows, "
            f"over the limit of {MOST_ROWS:,}; use {instead}"
        )
