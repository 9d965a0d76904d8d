"""Compiling a Pyomo model to arrays, once, for either solver or for a file."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from scipy.sparse import coo_array, csr_array

from qubo_mip.core.arrays import Floats, Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import (
    exact_integers,
    exact_number,
    sum_by,
    without_common_factor,
)
from qubo_mip.core.garbage import collector_paused
from qubo_mip.mip.domains import domains_of, interval
from qubo_mip.mip.exact_expansion import expand_exactly, is_plain_sum
from qubo_mip.mip.expressions import Expanded, expand, has_summand
from qubo_mip.mip.large_rows import is_large, large_row
from qubo_mip.mip.plain_values import plain_values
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
    products: list[Indices]
    """For each degree a table, whose lines are a product's column and then those of its factors."""
    objective: Any
    constant: Fraction
    """Exactly that of the program."""
    prices: tuple[Indices, list[float]]
    """The columns and the coefficients of the linear terms, as the user wrote them."""
    pair_prices: list[float]
    """The same for the program's quadratic entries."""
    added_costs: tuple[Fraction, dict[int, Fraction]] | None
    """Since it was built: a constant, and a cost by column. None after any other change."""

    def exact_objective(self) -> tuple[Integers, Fraction]:
        """The program's cost, and then its quadratic entries, as whole numbers and their unit."""
        program, (columns, prices) = self.program, self.prices
        signed = [self.sign * price for price in prices + self.pair_prices]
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


def compile_model(
    model: Any, keep_quadratic: bool = False, exactly: bool = False, built: Any = None
) -> Compiled:
    """Products of binaries get a column each, unless the quadratic objective is to be kept.

    A user's model is read `exactly`, and its objective compared with the one that it was `built`
    with, if any.
    """
    _check_components(model)
    with collector_paused(), plain_values(model):
        columns, objective = _Columns(model), _only_objective(model)
        terms = baseline = _read(objective, objective.expr, columns, keep_quadratic, exactly)
        if built is not None and built is not objective.expr:
            baseline = _read(objective, built, columns, keep_quadratic, exactly)
        constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        rows = _rows(constraints, columns, exactly)

    variables, width = columns.variables, columns.width
    sign = 1 if objective.is_minimizing() else -1
    priced, prices = columns.final(terms.columns), np.array(terms.prices, np.float64)
    cost = np.bincount(priced, prices, minlength=width).astype(np.float64)
    pairs = np.array(list(terms.pairs), np.int64).reshape(-1, 2).T
    quadratic = coo_array((np.array(list(terms.pairs.values()), np.float64), pairs), (width, width))
    quadratic.sum_duplicates()
    quadratic.eliminate_zeros()

    added, tables = width - len(variables), columns.product_tables()
    low, high, is_whole = domains_of(variables)
    lower, upper = np.append(low, np.zeros(added)), np.append(high, np.ones(added))
    for table in tables:
        lower[table[:, 0]] = table.shape[1] == 1  # the empty product
    integer = np.append(is_whole, np.ones(added, np.bool_))
    constant = sign * terms.constant
    program = Program(sign * cost, sign * quadratic, float(constant), rows, lower, upper, integer)
    pair_prices = [
        terms.pairs[pair] for pair in map(tuple, np.transpose(quadratic.coords).tolist())
    ]
    added_costs = _difference(terms, baseline, columns, sign)
    if terms is not baseline and not has_summand(objective.expr, built):
        added_costs = None  # the difference would keep the rounding errors of the old objective
    return Compiled(
        program, sign, variables, constraints, tables, objective, constant, (priced, terms.prices),
        pair_prices, added_costs,
    )  # fmt: skip


class _Objective(NamedTuple):
    constant: Fraction
    columns: list[int]
    prices: list[float]
    pairs: dict[tuple[int, ...], float]
    """The products that are kept."""


def _read(
    objective: Any, expression: Any, columns: "_Columns", keep_quadratic: bool, exactly: bool
) -> _Objective:
    terms, pairs = expand(objective, expression, squares=keep_quadratic), {}
    if exactly and not is_plain_sum(expression, terms):
        terms = expand_exactly(objective, expression, keep_quadratic)
    for value, factors in terms.products if keep_quadratic else ():
        if len(factors) == 2:
            pairs[tuple(sorted(map(columns.of_variable, factors)))] = value
    if pairs:
        terms = replace(terms, products=[term for term in terms.products if len(term[1]) != 2])
    constant = exact_number(terms.constant, f"the constant of {objective.name}")
    return _Objective(constant, *columns.entries(terms), pairs)


def _difference(
    terms: _Objective, baseline: _Objective, columns: "_Columns", sign: int
) -> tuple[Fraction, dict[int, Fraction]] | None:
    if terms.pairs != baseline.pairs:
        return None
    added: dict[int, Fraction] = defaultdict(Fraction)
    for side, factor in () if terms is baseline else ((terms, sign), (baseline, -sign)):
        for column, price in zip(columns.final(side.columns).tolist(), side.prices, strict=True):
            added[column] += factor * Fraction(price)
    constant = sign * (terms.constant - baseline.constant)
    return constant, {column: price for column, price in added.items() if price}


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
            rows[-1].matrix.sum_duplicates()  # a factor may be repeated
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


def _rows(constraints: list[Any], columns: _Columns, exactly: bool) -> Rows:
    start, lower, upper = [0], [], []
    indices: list[int] = []
    values: list[float] = []
    for constraint in constraints:
        try:
            low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        except ValueError as error:
            raise InputError(f"{constraint.name} has an unusable limit: {error}") from None
        terms, (low, high) = expand(constraint, body), interval(low, high)
        limits = low - terms.constant, high - terms.constant
        if is_large(body, terms, (low, high), exactly):
            terms, limits = large_row(constraint, body, (low, high), exactly)
        more_indices, more_values = columns.entries(terms)
        indices += more_indices
        values += more_values
        start.append(len(indices))
        lower.append(limits[0])
        upper.append(limits[1])
    shape = (len(constraints), columns.width)
    matrix = csr_array((np.array(values, np.float64), columns.final(indices), start), shape=shape)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    own = Rows(matrix, np.array(lower, np.float64), np.array(upper, np.float64))
    return Rows.stack([own, *columns.product_rows()], columns.width)
