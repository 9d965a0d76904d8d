"""Solving a general model: it becomes a Pyomo model, and goes the way of any other."""

import math
import numbers
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.indexed_component import normalize_index
from pyomo.core.expr import (
    MonomialTermExpression,
    ProductExpression,
    SumExpression,
)

from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.garbage import collector_paused
from qubo_mip.core.options import check_use
from qubo_mip.core.run import Run, halt_if_stopped
from qubo_mip.formats.models.arrays import NO_FACTOR, Limit, ModelArrays, Sums, in_decimals
from qubo_mip.formats.models.general import ModelData
from qubo_mip.mip.modelling import total
from qubo_mip.mip.names import made_distinct
from qubo_mip.routing import solve_model
from qubo_mip.search.record import Record, SolutionRecord

_MOST_ROUNDING = 1e-7
"""How far a number may move when it becomes a float; a solver's tolerance hides that much."""


def solve(problem: ModelData, run: Run, start: Any) -> SolutionRecord:
    check_use(run.options, with_formulation=["mip"], with_solver=problem.family.methods)
    if start is not None:
        start = problem.columns_of(start, "start")
    record = SolutionRecord.of(problem, run, reports=False)
    record.formulation = run.options.formulation
    if run.options.formulation:
        run.options = replace(run.options, method="mip", formulation=None)
    try:
        with run.phase("model"):
            model = build(problem, None, for_file=False)
    except HaltedError:
        return record
    x = dict(zip(problem.labels, model.x.values(), strict=True))
    named = None if start is None else {x[k].name: value for k, value in start.items()}
    solved = solve_model(model, run, named)
    if solved.incumbent is not None:
        record.offer(problem.solution_of({label: _value(own) for label, own in x.items()}))
    _take_over(record, solved)
    if solved.pool is not None:
        _take_pool(record, solved, problem, x)
    return record


def _value(variable: Any) -> int | float:
    return round(variable.value) if variable.is_integer() else float(variable.value)


def _take_over(record: SolutionRecord, solved: Record[Any]) -> None:
    """All but the objective, which is now in the file's decimals and not in their floats."""
    if solved.closed:
        record.claim_no_better(solved.proof)
    else:
        record.claim(solved.lower, solved.proof)
    record.nodes, record.stop, record.searched = solved.nodes, solved.stop, solved.searched
    record.method, record.solver = solved.method, solved.solver
    record.formulation = record.formulation or solved.formulation
    record.violations = solved.violations


def _take_pool(
    record: SolutionRecord, solved: Record[Any], problem: ModelData, x: Mapping[Hashable, Any]
) -> None:
    """A variable that occurs nowhere keeps one value."""
    names = (
        {label: (variable.name, _value(variable)) for label, variable in x.items()}
        if solved.pool
        else {}
    )
    solutions = (
        problem.solution_of({label: own.get(*named) for label, named in names.items()})
        for _, own in solved.pool or ()
    )
    record.pool = sorted(
        ((Fraction(record.cost(own)), own) for own in solutions), key=lambda own: own[0]
    )
    record.pool_complete = solved.pool_complete
    for _, solution in record.pool[:1]:
        record.offer(solution)


def build(problem: ModelData, formulation: str | None, for_file: bool) -> Any:
    arrays, model = problem.arrays, pyo.ConcreteModel()
    with collector_paused():
        columns = _add_variables(model, arrays) + _add_long_products(model, arrays)
        (objective,) = _expressions(arrays.objective, 1, columns)
        model.objective = pyo.Objective(
            expr=objective + _number(arrays.offset),
            sense=pyo.minimize if problem.sign == 1 else pyo.maximize,
        )
        names = made_distinct(list(arrays.row_names))
        model.row = pyo.Constraint(names)
        bodies = _expressions(arrays.rows, len(names), columns)
        for name, low, body, high in zip(
            names, arrays.row_lower, bodies, arrays.row_upper, strict=True
        ):
            if low == high:
                model.row[name] = (body, _number(low))
            elif (low, high) != (-math.inf, math.inf):
                model.row[name] = (_number(low), body, _number(high))
    return model


def _add_variables(model: Any, arrays: ModelArrays) -> list[Any]:
    model.x = pyo.Var(_index(arrays.labels), domain=pyo.Binary)
    variables = list(model.x.values())
    domains = zip(variables, arrays.is_integer.tolist(), arrays.lower, arrays.upper, strict=True)
    for variable, is_integer, low, high in domains:
        if (is_integer, low, high) != (True, 0, 1):
            variable.domain = pyo.Integers if is_integer else pyo.Reals
            variable.bounds = _number(low), _number(high)
    return variables


def _index(labels: Sequence[Hashable]) -> Any:
    """The labels if Pyomo, which flattens tuples, can tell them apart; otherwise their places."""
    flat = [normalize_index(label) for label in labels]
    keys = [key if type(key) is tuple else (key,) for key in flat]
    is_plain = all(isinstance(part, str | numbers.Real) for key in keys for part in key)
    if not is_plain or () in keys or len(set(keys)) < len(keys):
        return range(len(labels))
    return flat if len(set(map(len, keys))) <= 1 else pyo.Set(initialize=flat, dimen=None)


def _add_long_products(model: Any, arrays: ModelArrays) -> list[Any]:
    """Multiplied out, each complement would double the terms of its product."""
    if not arrays.long_products:
        return []
    x = list(model.x.values())
    model.product = pyo.Var(range(len(arrays.long_products)), domain=pyo.Binary)
    model.link = pyo.ConstraintList()
    for y, product in zip(model.product.values(), arrays.long_products, strict=True):
        halt_if_stopped()
        literals = [1 - x[k >> 1] if k & 1 else x[k >> 1] for k in product]
        for literal in literals:
            model.link.add(y <= literal)
        model.link.add(sum(literals) - y <= len(literals) - 1)
    return list(model.product.values())


def _expressions(sums: Sums, count: int, columns: list[Any]) -> Iterator[Any]:
    values = sums.coefficients()
    number = {value: _number(value) for value in set(values)}
    firsts = zip(values, sums.first.tolist(), strict=True)
    terms = [MonomialTermExpression((number[value], columns[k])) for value, k in firsts]
    seconds = sums.second.tolist()
    for span in sums.spans(count):
        halt_if_stopped()
        own = list(zip(terms[span], seconds[span], strict=True))
        linear = total(term for term, k in own if k == NO_FACTOR)
        products = [ProductExpression((term, columns[k])) for term, k in own if k != NO_FACTOR]
        yield SumExpression([linear, *products]) if products else linear


def _number(value: Limit) -> int | float | None:
    """A whole number stays exact, and no limit is None."""
    if isinstance(value, float):
        return None if math.isinf(value) else value
    if value.denominator == 1:
        return int(value)
    if abs(Fraction(in_decimals(value) - value)) > _MOST_ROUNDING:
        raise InputError(f"a number near {float(value):g} has more digits than a float holds")
    return float(value)
