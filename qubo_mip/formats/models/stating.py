"""From a problem to the arrays of its model, for writing."""

import math
from fractions import Fraction

import numpy as np

from qubo_mip.core.problem import ProblemData
from qubo_mip.formats.models.arrays import NO_FACTOR, Limit, ModelArrays, Sums
from qubo_mip.formats.models.general import ModelData
from qubo_mip.formats.output import Output, entries_of
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.qubo.terms import Terms
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.linear.structure import LinearSystem

_Left = tuple[tuple[int, ...], tuple[Fraction, ...]]
_Rows = dict[_Left, tuple[Limit, Limit]]
"""From the columns and the values of each row to its limits."""


def arrays_of(output: Output) -> ModelArrays:
    data = output.data
    if isinstance(data, ModelData):
        return data.arrays
    if isinstance(data, BinaryData):
        return _binary(data, entries_of(data.polynomial), data.polynomial.constant, [])
    if isinstance(data, QuadraticData) and isinstance(data.structure, LinearSystem | Assignment):
        matrix = data.pair_costs.matrix(f"the format {output.format}", "json")
        first, second = np.nonzero(matrix)
        terms = Terms(data.labels, first, second, matrix[first, second], data.unit)
        return _binary(data, terms, data.offset, _rows(data.structure))
    raise output.refusal()


def _rows(structure: LinearSystem | Assignment) -> list[tuple[_Left, Limit, Limit]]:
    if isinstance(structure, Assignment):
        return [
            ((tuple(cells), (Fraction(1),) * len(cells)), 1 if low == high else -math.inf, 1)
            for cells, _, low, high in structure.valid_rows()
        ]
    # A linear system holds an equation or a range as two rows.
    rows: _Rows = {}
    for row in structure.rows:
        (values, limit), columns = row.as_written(), tuple(row.columns.tolist())
        left, opposite = (columns, tuple(values)), (columns, tuple(-value for value in values))
        if left not in rows and opposite in rows:
            low, high = rows[opposite]
            rows[opposite] = max(low, -limit), high
        else:
            low, high = rows.get(left, (-math.inf, math.inf))
            rows[left] = low, min(high, limit)
    return [(left, *limits) for left, limits in rows.items()]


def _binary(
    data: ProblemData, terms: Terms, offset: Fraction, rows: list[tuple[_Left, Limit, Limit]]
) -> ModelArrays:
    """The terms and the offset are those of the minimisation form."""
    size, second = len(data.labels), np.where(terms.rows == terms.columns, NO_FACTOR, terms.columns)
    lefts = [left for left, _, _ in rows]
    sums = Sums.of(
        [value for _, values in lefts for value in values],
        [column for columns, _ in lefts for column in columns],
        row=np.repeat(np.arange(len(rows)), [len(columns) for columns, _ in lefts]),
    )
    return ModelArrays(
        data.labels,
        [0] * size,
        [1] * size,
        np.ones(size, np.bool_),
        data.sense,
        Sums.of_whole(data.sign * terms.whole, terms.unit, terms.rows, second),
        data.sign * offset,
        sums,
        [str(number) for number in range(1, len(rows) + 1)],
        [low for _, low, _ in rows],
        [high for _, _, high in rows],
    )
