"""Compiling a Pyomo model to arrays, once, for either solver or for a file."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from scipy.sparse import coo_array, csr_array

from qubo_mip.core.arrays import Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import (
    exact_integers,
    exact_number,
    sum_by,
    without_common_factor,
)
from qubo_mip.core.garbage import collector_paused
from qubo_mip.mip.columns import Columns, DerivedColumns
from qubo_mip.mip.digits import Digit
from qubo_mip.mip.domains import interval
from qubo_mip.mip.exact_expansion import expand_exactly, is_plain_sum
from qubo_mip.mip.expressions import expand, has_summand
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
    derived: DerivedColumns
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

    def columns_of(self, variables: list[Any]) -> Indices | None:
        """The column of each variable, or None if one is no longer in the model."""
        column = {id(variable): index for index, variable in enumerate(self.variables)}
        found = np.array([column.get(id(variable), -1) for variable in variables], np.int64)
        return None if (found < 0).any() else found


def compile_model(
    model: Any, keep_quadratic: bool = False, exactly: bool = False, built: Any = None
) -> Compiled:
    """Products get a column each, unless the quadratic objective is to be kept.

    A user's model is read `exactly`, and its objective compared with the one that it was `built`
    with, if any.
    """
    _check_components(model)
    with collector_paused(), plain_values(model):
        columns, objective = Columns(model), _only_objective(model)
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

    derived = columns.derived()
    lower, upper, integer = derived.domains(variables, width)
    links = [derived.digit_rows(width), derived.switch_rows(lower, upper)]
    rows = Rows.stack([rows, *links, *derived.product_rows(width)], width)
    constant = sign * terms.constant
    program = Program(sign * cost, sign * quadratic, float(constant), rows, lower, upper, integer)
    pair_prices = [
        terms.pairs[pair] for pair in map(tuple, np.transpose(quadratic.coords).tolist())
    ]
    added_costs = _difference(terms, baseline, columns, sign)
    if terms is not baseline and not has_summand(objective.expr, built):
        added_costs = None  # the difference would keep the rounding errors of the old objective
    return Compiled(
        program, sign, variables, constraints, derived, objective, constant, (priced, terms.prices),
        pair_prices, added_costs,
    )  # fmt: skip


class _Objective(NamedTuple):
    constant: Fraction
    columns: list[int]
    prices: list[float]
    pairs: dict[tuple[int, ...], float]
    """The products that are kept."""


def _read(
    objective: Any, expression: Any, columns: Columns, keep_quadratic: bool, exactly: bool
) -> _Objective:
    terms, pairs = expand(objective, expression, squares=keep_quadratic), {}
    if terms.is_mixed or (exactly and not is_plain_sum(expression, terms)):
        terms = expand_exactly(objective, expression, keep_quadratic)
    if keep_quadratic:
        others = []
        for value, factors in terms.products:
            if len(factors) == 2 and (not terms.is_mixed or _is_plain_pair(*factors)):
                pairs[tuple(sorted(map(columns.of_variable, factors)))] = value
            else:
                others.append((value, factors))
        terms = replace(terms, products=others)
    constant = exact_number(terms.constant, f"the constant of {objective.name}")
    return _Objective(constant, *columns.entries(terms), pairs)


def _is_plain_pair(one: Any, other: Any) -> bool:
    """A square, or two of the model's own binaries."""
    return one is other or not any(
        isinstance(own, Digit) or own.is_continuous() for own in (one, other)
    )


def _difference(
    terms: _Objective, baseline: _Objective, columns: Columns, sign: int
) -> tuple[Fraction, dict[int, Fraction]] | None:
    if terms.pairs != baseline.pairs:
        return None
    added: dict[int, Fraction] = defaultdict(Fraction)
    for side, factor in () if terms is baseline else ((terms, sign), (baseline, -sign)):
        for column, price in zip(columns.final(side.columns).tolist(), side.prices, strict=True):
            added[column] += factor * Fraction(price)
    constant = sign * (terms.constant - baseline.constant)
    return constant, {column: price for column, price in added.items() if price}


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


def _rows(constraints: list[Any], columns: Columns, exactly: bool) -> Rows:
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
    return Rows(matrix, np.array(lower, np.float64), np.array(upper, np.float64))
