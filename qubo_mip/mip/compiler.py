"""Compiling a Pyomo model to arrays, once, for either solver or for a file."""

import bisect
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from scipy.sparse import coo_array, csr_array

from qubo_mip.core.arrays import Floats, Indices, Integers, Mask
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import (
    LARGEST_MAGNITUDE,
    exact_integers,
    exact_number,
    sum_by,
    without_common_factor,
)
from qubo_mip.core.garbage import collector_paused
from qubo_mip.mip.expressions import Expanded, expand
from qubo_mip.mip.feasibility import LAST_DIGITS
from qubo_mip.mip.program import FEASIBILITY_TOLERANCE, Program, Rows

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
    products: list[Indices]
    """For each degree a table, whose lines are a product's column and then those of its factors."""
    objective: Any
    constant: Fraction
    """Exactly that of the program."""
    prices: tuple[Indices, list[float]]
    """The columns and the coefficients of the linear terms, as the user wrote them."""

    def exact_objective(self) -> tuple[Integers, Fraction]:
        """The program's cost, and then its quadratic entries, as whole numbers and their unit."""
        program, (columns, prices) = self.program, self.prices
        signed = [self.sign * price for price in prices] + program.quadratic.data.tolist()
        whole, unit = exact_integers(signed, lambda _: f"a coefficient of {self.objective.name}")
        places = np.append(columns, program.width + np.arange(program.quadratic.nnz))
        whole, divisor = without_common_factor(
            sum_by(places, whole, program.width + program.quadratic.nnz)
        )
        return whole, unit * divisor

    def with_products(self, point: Floats) -> Floats:
        """A copy in which the column of each product has the value that its factors give it."""
        point = point.copy()
        for table in self.products:
            point[table[:, 0]] = point[table[:, 1:]].prod(axis=1)
        return point

    def columns_of(self, variables: list[Any]) -> Indices | None:
        """The column of each variable, or None if one is no longer in the model."""
        column = {id(variable): index for index, variable in enumerate(self.variables)}
        found = np.array([column.get(id(variable), -1) for variable in variables], np.int64)
        return None if (found < 0).any() else found


def compile_model(model: Any, keep_quadratic: bool = False) -> Compiled:
    """Products of binaries get a column each, unless the quadratic objective is to be kept."""
    with collector_paused(), _whole_where_fixed(model):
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
    added = width - len(variables)
    low, high, is_whole = domains_of(variables)
    lower, upper = np.append(low, np.zeros(added)), np.append(high, np.ones(added))
    integer = np.append(is_whole, np.ones(added, np.bool_))
    constant = sign * exact_number(terms.constant, f"the constant of {objective.name}")
    program = Program(sign * cost, sign * quadratic, float(constant), rows, lower, upper, integer)
    return Compiled(
        program, sign, variables, constraints, columns.product_tables(),
        objective, constant, (columns.final(priced), prices),
    )  # fmt: skip


@contextmanager
def _whole_where_fixed(model: Any) -> Iterator[None]:
    """An integer that is fixed at another solver's 0.9999999999 counts as 1 while we read."""
    nearly_whole = [
        (variable, variable.value)
        for variable in model.component_data_objects(pyo.Var, active=True)
        if variable.fixed and variable.value is not None and variable.is_integer()
        if 0 < abs(variable.value - np.rint(variable.value)) <= FEASIBILITY_TOLERANCE
    ]
    for variable, value in nearly_whole:
        variable.set_value(round(value), skip_validation=True)
    try:
        yield
    finally:
        for variable, value in nearly_whole:
            variable.set_value(value, skip_validation=True)


def domains_of(variables: list[Any]) -> tuple[Floats, Floats, Mask]:
    """The bounds, with the usual tolerance, and which variables are integer."""
    lower, upper = np.array(list(map(_bounds, variables)), np.float64).reshape(-1, 2).T.copy()
    integer = np.array(list(map(_is_integer, variables)), np.bool_)
    lower[integer] = np.ceil(lower[integer] - FEASIBILITY_TOLERANCE)
    upper[integer] = np.floor(upper[integer] + FEASIBILITY_TOLERANCE)
    return lower + 0.0, upper + 0.0, integer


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

    def product_tables(self) -> list[Indices]:
        by_degree: dict[int, list[int]] = defaultdict(list)
        for factors, column in self._products.items():
            by_degree[len(factors)] += [column, *factors]
        return [self.final(by_degree[k]).reshape(-1, k + 1) for k in sorted(by_degree)]

    def product_rows(self) -> list[Rows]:
        """y <= each factor,  y >= the sum of the k factors - (k - 1)."""
        rows = []
        for table in self.product_tables():
            degree = table.shape[1] - 1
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
        if component.ctype is pyo.Suffix and component.export_enabled():
            # The others are hints, such as priorities and scaling, or need one of these, as `ref`.
            meaning = {
                "sosno": "declares special ordered sets; express them with linear constraints",
                "sos": "declares special ordered sets; express them with linear constraints",
                "relax": "drops integrality; change the variables' domains instead",
            }.get(component.local_name)
            if meaning and any(component.values()):
                raise InputError(f"the suffix {component.name} is not supported: it {meaning}")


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
        low, high = _interval(low, high)
        lower.append(low - terms.constant)
        upper.append(high - terms.constant)
    _check_digits(constraints, values, start)
    for limits in (lower, upper):
        _check_digits(constraints, limits, range(len(constraints)))
    shape = (len(constraints), columns.width)
    matrix = csr_array((np.array(values, np.float64), columns.final(indices), start), shape=shape)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    own = Rows(matrix, np.array(lower, np.float64), np.array(upper, np.float64))
    return Rows.stack([own, *columns.product_rows()], columns.width)


def _check_digits(constraints: list[Any], numbers: list[float], start: Sequence[int]) -> None:
    """The numbers of constraint r begin at start[r]."""
    sizes = np.abs(np.array(numbers, np.float64))
    for k in np.flatnonzero((sizes >= 2**53) & np.isfinite(sizes)).tolist():
        name = constraints[bisect.bisect_right(start, k) - 1].name
        if exact_number(numbers[k], f"a number in {name}") != float(numbers[k]):
            raise InputError(f"{name} has the number {numbers[k]}, which a float cannot hold")


def _interval(low: float | None, high: float | None) -> tuple[float, float]:
    """Limits that have crossed by no more than the tolerance are one limit."""
    low = -math.inf if low is None or low <= -LARGEST_MAGNITUDE else low
    high = math.inf if high is None or high >= LARGEST_MAGNITUDE else high
    return (high, low) if low > high and _nearly_equal(low, high) else (low, high)


def _nearly_equal(one: float, other: float) -> bool:
    size = max(abs(one), abs(other))
    are_whole = one % 1 == 0 and other % 1 == 0
    return (
        not are_whole and abs(one - other) <= FEASIBILITY_TOLERANCE + LAST_DIGITS * size < math.inf
    )


def _bounds(variable: Any) -> tuple[float, float]:
    low, high = _interval(*variable.bounds)
    if not variable.fixed:
        return low, high
    value = variable.value
    if value is None:
        raise InputError(f"{variable.name} is fixed but has no value")
    nearest = min(max(value, low), high)
    return (value, value) if _nearly_equal(value, nearest) else (max(low, value), min(high, value))


def _is_integer(variable: Any) -> bool:
    if variable.is_continuous():
        return False
    if not variable.is_integer():
        raise InputError(f"{variable.name} must range over an interval of reals or integers")
    return True
