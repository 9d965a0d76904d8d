"""Compiling a Pyomo model to arrays, once, for either solver or for a file."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from scipy.sparse import coo_array, csr_array

from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.garbage import collector_paused
from qubo_mip.mip.expressions import Expanded, expand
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
    """The columns and rows beyond these two lists belong to linearized products."""

    def columns_of(self, variables: list[Any]) -> Indices | None:
        """The column of each variable, or None if one is no longer in the model."""
        column = {id(variable): index for index, variable in enumerate(self.variables)}
        found = np.array([column.get(id(variable), -1) for variable in variables], np.int64)
        return None if (found < 0).any() else found


def compile_model(model: Any, keep_quadratic: bool = False) -> Compiled:
    """Products of binaries get a column each, unless the quadratic objective is to be kept."""
    with collector_paused():
        _check_components(model)
        columns = _Columns(model)
        objective = _only_objective(model)
        terms = expand(objective, objective.expr, squares=keep_quadratic)
        kept = [term for term in terms.products if keep_quadratic and len(term[1]) == 2]
        if kept:
            terms = replace(terms, products=[term for term in terms.products if len(term[1]) != 2])
        priced, prices = columns.entries(terms)
        pairs = [sorted(map(columns.of_variable, factors)) for _, factors in kept]
        constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        rows = _rows(constraints, columns)

    variables = columns.variables
    sign = 1 if objective.is_minimizing() else -1
    width = columns.width
    cost = np.bincount(columns.final(priced), prices, minlength=width).astype(np.float64)
    quadratic = coo_array(
        (
            np.array([value for value, _ in kept], np.float64),
            np.array(pairs, np.int64).reshape(-1, 2).T,
        ),
        shape=(width, width),
    )
    quadratic.sum_duplicates()
    quadratic.eliminate_zeros()
    limits = [_bounds(v) for v in variables] + [(0, 1)] * (width - len(variables))
    lower, upper = np.array(limits, np.float64).reshape(-1, 2).T.copy()
    integer = np.ones(width, np.bool_)
    integer[: len(variables)] = [_is_integer(variable) for variable in variables]
    lower[integer] = np.ceil(lower[integer])
    upper[integer] = np.floor(upper[integer])
    constant = sign * float(terms.constant)
    program = Program(sign * cost, sign * quadratic, constant, rows, lower, upper, integer)
    return Compiled(program, sign, variables, constraints)


class _Columns:
    """Numbers the variables, also those borrowed from another model, and then the products."""

    def __init__(self, model: Any) -> None:
        self.variables = list(model.component_data_objects(pyo.Var, active=True))
        self._column = {id(variable): column for column, variable in enumerate(self.variables)}
        self._products: dict[tuple[int, ...], int] = {}

    @property
    def width(self) -> int:
        return len(self.variables) + len(self._products)

    def of_variable(self, variable: Any) -> int:
        column = self._column.get(id(variable))
        if column is None:
            column = self._column[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return column

    def entries(self, terms: Expanded) -> tuple[list[int], list[float]]:
        """The columns and values. Until `final`, a product's column counts down from -1."""
        columns, values = list(map(self.of_variable, terms.variables)), list(terms.coefficients)
        for value, factors in terms.products:
            key = tuple(sorted(map(self.of_variable, factors)))
            columns.append(self._products.setdefault(key, -1 - len(self._products)))
            values.append(value)
        return columns, values

    def final(self, columns: list[int]) -> Indices:
        numbers = np.array(columns, np.int64)
        return np.where(numbers < 0, len(self.variables) - 1 - numbers, numbers)

    def product_rows(self) -> list[Rows]:
        """y <= each factor,  y >= the sum of the k factors - (k - 1)."""
        rows = []
        for degree in sorted(set(map(len, self._products))):
            listed = [
                [y, *factors] for factors, y in self._products.items() if len(factors) == degree
            ]
            table = self.final(list(itertools.chain(*listed))).reshape(-1, degree + 1)
            rows.append(Rows.of_equal_length(table, [-1] + [1] * degree, degree - 1, self.width))
            for k in range(1, degree + 1):
                rows.append(Rows.of_equal_length(table[:, [0, k]], [1, -1], 0, self.width))
        return rows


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


def _rows(constraints: list[Any], columns: _Columns) -> Rows:
    start, lower, upper = [0], [], []
    indices: list[int] = []
    values: list[float] = []
    for constraint in constraints:
        try:
            low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        except ValueError as error:
            raise InputError(f"{constraint.name} has an unusable limit: {error}") from None
        terms = expand(constraint, body)
        more_indices, more_values = columns.entries(terms)
        indices += more_indices
        values += more_values
        start.append(len(indices))
        lower.append(-math.inf if low is None else low - terms.constant)
        upper.append(math.inf if high is None else high - terms.constant)
    shape = (len(constraints), columns.width)
    matrix = csr_array((np.array(values, np.float64), columns.final(indices), start), shape=shape)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    own = Rows(matrix, np.array(lower, np.float64), np.array(upper, np.float64))
    return Rows.stack([own, *columns.product_rows()], columns.width)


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
