"""The columns of a compiled model: its variables, and then what its products need."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo

from qubo_mip.core.arrays import Floats, Indices, Mask, RowTuple
from qubo_mip.mip.digits import Digit, Expansion
from qubo_mip.mip.domains import domains_of
from qubo_mip.mip.expressions import Expanded
from qubo_mip.mip.program import Rows


@dataclass(frozen=True)
class DerivedColumns:
    """Those beyond the model's variables, which determine them."""

    digits: list[tuple[int, Expansion, Indices]]
    """An integer's column, and those of its digits."""
    products: list[Indices]
    """For each degree a table, whose lines are a product's column and then its binaries'."""
    switched: Indices
    """The same for the products of a continuous column and a binary one, in this order."""

    def filled_in(self, point: Floats) -> Floats:
        point = point.copy()
        for column, expansion, digits in self.digits:
            point[digits] = expansion.digits_of(round(np.nan_to_num(point[column])))
        for table in (*self.products, self.switched):
            point[table[:, 0]] = point[table[:, 1:]].prod(axis=1)
        return point

    def domains(self, variables: list[Any], width: int) -> tuple[Floats, Floats, Mask]:
        """Of all the columns."""
        low, high, is_whole = domains_of(variables)
        added = width - len(variables)
        lower, upper = np.append(low, np.zeros(added)), np.append(high, np.ones(added))
        integer = np.append(is_whole, np.ones(added, np.bool_))
        for table in self.products:
            lower[table[:, 0]] = table.shape[1] == 1  # the empty product
        column, amount, _ = self.switched.T
        lower[column], upper[column] = np.minimum(lower[amount], 0), np.maximum(upper[amount], 0)
        integer[column] = False
        return lower, upper, integer

    def digit_rows(self, width: int) -> Rows:
        """z - weights @ digits = low."""
        rows: list[RowTuple] = [
            ([z, *digits.tolist()], [1, *(-w for w in own.weights)], own.low, own.low)
            for z, own, digits in self.digits
        ]
        return Rows.of_tuples(rows, width)

    def switch_rows(self, lower: Floats, upper: Floats) -> Rows:
        """For y = c x with l <= c <= u:  l x <= y <= u x,  c - u (1 - x) <= y <= c - l (1 - x)."""
        rows: list[RowTuple] = []
        for y, c, x in self.switched.tolist():
            for sign, near, far in ((1, upper[c], lower[c]), (-1, lower[c], upper[c])):
                rows.append(([y, x], [sign, -sign * near], -np.inf, 0))
                rows.append(([y, c, x], [sign, -sign, -sign * far], -np.inf, -sign * far))
        stacked = Rows.of_tuples(rows, len(lower))
        stacked.matrix.eliminate_zeros()
        return stacked

    def product_rows(self, width: int) -> list[Rows]:
        """y <= each factor,  y >= the sum of the k factors - (k - 1)."""
        rows = []
        for table in self.products:
            degree = table.shape[1] - 1
            rows.append(Rows.of_equal_length(table, [-1] + [1] * degree, degree - 1, width))
            rows[-1].matrix.sum_duplicates()  # a factor may be repeated
            for k in range(1, degree + 1):
                rows.append(Rows.of_equal_length(table[:, [0, k]], [1, -1], 0, width))
        return rows


class Columns:
    """Numbers the variables, also those borrowed from another model, as they are met.

    Until `final`, the derived columns count down from -1.
    """

    def __init__(self, model: Any) -> None:
        self.variables = list(model.component_data_objects(pyo.Var, active=True))
        self._column = {id(variable): column for column, variable in enumerate(self.variables)}
        self._derived = 0
        self._digits: dict[int, tuple[Expansion, list[int]]] = {}
        self._products: dict[tuple[int, ...], int] = {}
        self._switched: dict[tuple[int, ...], int] = {}

    @property
    def width(self) -> int:
        return len(self.variables) + self._derived

    def of_variable(self, variable: Any) -> int:
        column = self._column.get(id(variable))
        if column is None and isinstance(variable, Digit):
            return self._of_digit(variable)
        if column is None:
            column = self._column[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return column

    def entries(self, terms: Expanded) -> tuple[list[int], list[float]]:
        """The columns and values."""
        columns, values = list(map(self.of_variable, terms.variables)), list(terms.coefficients)
        for value, factors in terms.products:
            key = tuple(sorted(map(self.of_variable, factors)))
            is_mixed = terms.is_mixed and any(own.is_continuous() for own in factors)
            columns.append(self._of_mixed(factors) if is_mixed else self._in(self._products, key))
            values.append(value)
        return columns, values

    def final(self, columns: list[int]) -> Indices:
        numbers = np.array(columns, np.int64)
        return np.where(numbers < 0, len(self.variables) - 1 - numbers, numbers)

    def derived(self) -> DerivedColumns:
        by_degree: dict[int, list[int]] = defaultdict(list)
        for factors, column in self._products.items():
            by_degree[len(factors)] += [column, *factors]
        switched = [k for factors, column in self._switched.items() for k in (column, *factors)]
        return DerivedColumns(
            [(z, expansion, self.final(own)) for z, (expansion, own) in self._digits.items()],
            [self.final(by_degree[k]).reshape(-1, k + 1) for k in sorted(by_degree)],
            self.final(switched).reshape(-1, 3),
        )

    def _new(self) -> int:
        self._derived += 1
        return -self._derived

    def _in(self, known: dict[tuple[int, ...], int], key: tuple[int, ...]) -> int:
        return known.get(key) or known.setdefault(key, self._new())

    def _of_digit(self, digit: Digit) -> int:
        column = self.of_variable(digit.variable)
        if column not in self._digits:
            expansion = Expansion.between(*digit.variable.bounds)
            self._digits[column] = expansion, [self._new() for _ in expansion.weights]
        return self._digits[column][1][digit.place]

    def _of_mixed(self, factors: list[Any]) -> int:
        (amount,) = (self.of_variable(own) for own in factors if own.is_continuous())
        key = tuple(sorted(self.of_variable(own) for own in factors if not own.is_continuous()))
        switch = key[0] if len(key) == 1 else self._in(self._products, key)
        return self._in(self._switched, (amount, switch))
