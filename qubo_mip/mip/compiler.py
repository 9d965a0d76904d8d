"""Compiling a Pyomo model to arrays, once, for either solver or for a file."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.core.base.component import ActiveComponent
from pyomo.repn import generate_standard_repn
from scipy.sparse import coo_array, csr_array

from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.run import checkpoint
from qubo_mip.mip.program import Program, Rows

_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)


@dataclass(frozen=True)
class Compiled:
    """A program, and the Pyomo objects behind its columns and rows."""

    program: Program
    sign: int
    """-1 if the model maximises; the program minimises sign * objective."""
    variables: list[Any]
    """In the order of their declaration."""
    constraints: list[Any]

    def columns_of(self, variables: list[Any]) -> Indices | None:
        """The column of each variable, or None if one is no longer in the model."""
        column = {id(variable): index for index, variable in enumerate(self.variables)}
        found = np.array([column.get(id(variable), -1) for variable in variables], np.int64)
        return None if (found < 0).any() else found


def compile_model(model: Any) -> Compiled:
    with PauseGC():
        _check_components(model)
        columns = _Columns(model)
        objective = _only_objective(model)
        terms = _terms(objective, objective.expr, quadratic=True)
        linear = [columns[variable] for variable in terms.linear_vars]
        pairs = [sorted((columns[u], columns[v])) for u, v in terms.quadratic_vars]
        constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        rows = _rows(constraints, columns)

    variables, sign = columns.variables, 1 if objective.is_minimizing() else -1
    width = len(variables)
    cost = np.zeros(width)
    cost[linear] = terms.linear_coefs
    quadratic = coo_array(
        (np.array(terms.quadratic_coefs, np.float64), np.array(pairs, np.int64).reshape(-1, 2).T),
        shape=(width, width),
    )
    quadratic.sum_duplicates()
    quadratic.eliminate_zeros()
    if not np.isfinite([*cost, *quadratic.data, terms.constant]).all():
        raise InputError(f"{objective.name} has a coefficient that is not finite")
    lower, upper = np.array([_bounds(v) for v in variables], np.float64).reshape(-1, 2).T.copy()
    integer = np.array([_is_integer(variable) for variable in variables], np.bool_)
    lower[integer], upper[integer] = np.ceil(lower[integer]), np.floor(upper[integer])
    constant = sign * float(terms.constant)
    program = Program(sign * cost, sign * quadratic, constant, rows, lower, upper, integer)
    return Compiled(program, sign, variables, constraints)


class _Columns:
    """Numbers the variables, those that the model only borrows from another one included."""

    def __init__(self, model: Any) -> None:
        self.variables = list(model.component_data_objects(pyo.Var, active=True))
        self._column = {id(variable): column for column, variable in enumerate(self.variables)}

    def __getitem__(self, variable: Any) -> int:
        column = self._column.get(id(variable))
        if column is None:
            column = self._column[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return column


def _check_components(model: Any) -> None:
    """Passing over a restriction that we cannot translate would give a wrong optimum."""
    if not model.is_constructed():
        raise InputError("the model is abstract: call create_instance first")
    for component in model.component_objects(active=True):
        if isinstance(component, ActiveComponent) and component.ctype not in _UNDERSTOOD:
            raise InputError(
                f"{component.name} is a {component.ctype.__name__}, which is not supported; "
                "express it with linear constraints"
            )


def _only_objective(model: Any) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model must have one active objective, but it has {len(objectives)}")
    return objectives[0]


def _terms(component: Any, expression: Any, quadratic: bool) -> Any:
    checkpoint()
    try:
        terms = generate_standard_repn(expression, quadratic=quadratic)
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"{component.name} cannot be evaluated: {error}") from None
    if terms.nonlinear_expr is not None:
        allowed = "linear or quadratic" if quadratic else "linear"
        raise InputError(f"{component.name} must be {allowed}")
    return terms


def _rows(constraints: list[Any], columns: _Columns) -> Rows:
    start, lower, upper = [0], [], []
    indices: list[int] = []
    values: list[float] = []
    for constraint in constraints:
        try:
            low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        except ValueError as error:
            raise InputError(f"{constraint.name} has an unusable limit: {error}") from None
        terms = _terms(constraint, body, quadratic=False)
        if not math.isfinite(sum(terms.linear_coefs, terms.constant)):
            raise InputError(f"{constraint.name} has a coefficient that is not finite")
        indices.extend(map(columns.__getitem__, terms.linear_vars))
        values.extend(terms.linear_coefs)
        start.append(len(indices))
        lower.append(-math.inf if low is None else low - terms.constant)
        upper.append(math.inf if high is None else high - terms.constant)
    shape = (len(constraints), len(columns.variables))
    matrix = csr_array((np.array(values, np.float64), indices, start), shape=shape)
    matrix.eliminate_zeros()
    return Rows(matrix, np.array(lower, np.float64), np.array(upper, np.float64))


def _bounds(variable: Any) -> tuple[float, float]:
    low, high = variable.bounds
    low, high = -math.inf if low is None else low, math.inf if high is None else high
    if not variable.fixed:
        return low, high
    if variable.value is None:
        raise InputError(f"{variable.name} is fixed but has no value")
    return max(low, variable.value), min(high, variable.value)


def _is_integer(variable: Any) -> bool:
    if variable.is_continuous():
        return False
    if not variable.is_integer():
        raise InputError(f"{variable.name} must range over an interval of reals or integers")
    return True
