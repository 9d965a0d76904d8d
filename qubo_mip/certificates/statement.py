"""A problem or a model as a `WholeProgram`. A certificate trusts this step, so it reduces nothing.

Stored certificates are compared with what this module makes, so that must not change.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

import numpy as np

from qubo_mip.certificates.program import WholeProgram, WholeRow
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.core.arrays import FREE, Bits, Floats, Indices, RowTuple
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import ProblemData
from qubo_mip.graphs.adjacency import edges_of
from qubo_mip.mip.built_record import BuiltModelRecord
from qubo_mip.mip.feasibility import LAST_DIGITS, tolerance
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.mip.program import FEASIBILITY_TOLERANCE, Rows
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.recognition.statement import sum_of
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.structure import LinearSystem


class Certifiable(NamedTuple):
    """Every solution of the user's is a point of the program, with the same value."""

    program: WholeProgram
    settled: Callable[[Bits], Bits | None]
    """The point of the solution that a point stands for; None if it stands for none."""
    solution: Callable[[Bits], Any]
    """Of a settled point, in the user's terms."""


def restated_problem(problem: ProblemData) -> Certifiable:
    def settled(x: Bits) -> Bits | None:
        if isinstance(problem, BinaryData) and problem.admits(x):
            x = problem.encode(problem.decode(x))
        return x if problem.fault(x) is None else None

    objective, rows = _objective_and_rows(problem)
    return Certifiable(WholeProgram.of(objective, problem.sign, rows), settled, problem.decode)


def _objective_and_rows(problem: ProblemData) -> tuple[Polynomial, list[WholeRow]]:
    if isinstance(problem, BinaryData):  # without hard rules, its penalties say everything
        rules = () if problem.ceiling is None else problem.rules()
        return problem.polynomial, list(map(_with_whole_values, rules))
    if isinstance(problem, QuadraticData):
        rows = _rows_of(problem.structure)
        return problem.polynomial(), rows
    if not isinstance(problem, ConflictData):
        _refuse("this kind of problem has no such form")
    rows, own = _rows_of(problem.structure), np.arange(problem.structure.size)
    pairs = np.transpose(edges_of(problem.graph)).tolist()
    rows += [WholeRow(tuple(sorted(pair)), (1, 1), -math.inf, 1) for pair in pairs]
    rows += [
        WholeRow((k,), (1,), x, x) for k, x in enumerate(problem.partial.tolist()) if x != FREE
    ]
    return Polynomial.from_terms(len(own), own, own, problem.whole, problem.unit, Fraction(0)), rows


def _rows_of(structure: Structure) -> list[WholeRow]:
    if isinstance(structure, Assignment):
        return list(map(_with_whole_values, structure.valid_rows()))
    if not isinstance(structure, LinearSystem):
        _refuse(f"it has no rows for this problem's {structure.name}")
    return [
        WholeRow.of(row.columns.tolist(), row.whole.tolist(), -math.inf, row.whole_limit)
        for row in structure.rows
    ]


def _with_whole_values(row: RowTuple) -> WholeRow:
    columns, values, lower, upper = row
    summed = dict.fromkeys(map(int, columns), 0)
    for column, value in zip(columns, values, strict=True):
        summed[column] += int(value)
    return WholeRow.of(summed, summed.values(), lower, upper)


class RestatedModel:
    """Its variables are the model's own. A built model's problem stands for its helper columns."""

    def __init__(self, record: ModelRecord) -> None:
        self._record, compiled = record, record.compiled
        is_own = ~record.follows
        self.columns = np.flatnonzero(is_own)
        self._place = np.cumsum(is_own) - 1
        self._check_binary()
        rows = compiled.program.rows[: len(compiled.constraints)]
        is_derived = rows.matrix.indices >= len(compiled.variables)
        for k in np.flatnonzero(rows.any_in_row(is_derived))[:1]:
            _refuse(f"the row {compiled.constraints[k].name} is not linear, or its sums pass 2^53")
        rows = rows[~rows.any_in_row(~is_own[rows.matrix.indices])]
        objective, built_rows = self._objective()
        whole_rows = [*built_rows, *self._in_whole_numbers(rows), *self._fixings()]
        program = WholeProgram.of(objective, compiled.sign, whole_rows)
        self.certifiable = Certifiable(program, self._settled, self._solution)

    def point(self, x: Bits) -> Floats:
        """All the model's columns."""
        point = np.zeros(self._record.program.width)
        point[self.columns] = x
        return self._record.complete(point)

    def _settled(self, x: Bits) -> Bits | None:
        record, point = self._record, self.point(x)
        return x if record.cost(point) < math.inf and record.admits(point) else None

    def _solution(self, x: Bits) -> Any:
        return self._record.solution(self.point(x))

    def _check_binary(self) -> None:
        record, program = self._record, self._record.compiled.program
        is_binary = program.integer & (program.lower > -0.5) & (program.upper < 1.5)
        is_binary |= (program.lower == program.upper) & np.isin(program.lower, (0, 1))
        for k in self.columns[~is_binary[self.columns]][:1]:
            is_changed = record.origin is not None and not isinstance(record, BuiltModelRecord)
            hint = ", and this built model was changed, not only added to"
            _refuse(
                f"the variable {record.compiled.variables[k].name} is not binary{hint * is_changed}"
            )
        if record.callbacks.lazy and not isinstance(record, BuiltModelRecord):
            _refuse("this model's formulation has lazy rows, and has been changed")

    def _objective(self) -> tuple[Polynomial, list[WholeRow]]:
        """And the rows of the problem that it was built from."""
        record, compiled, size = self._record, self._record.compiled, len(self.columns)
        if not isinstance(record, BuiltModelRecord):
            whole, unit = compiled.exact_objective()
            first, second = compiled.program.quadratic.coords
            priced = np.flatnonzero(whole[: compiled.program.width])
            products = self._place[first], self._place[second], whole[compiled.program.width :]
            parts = [(*self._factors(priced), whole[priced], unit), (*products, unit)]
            return sum_of(size, parts, compiled.constant), []
        f, rows = _objective_and_rows(record.problem)
        if isinstance(record.problem, BinaryData):
            rows = []  # the model has the hard rules, and only penalises a wrong product
        place, (left, right, whole) = self._place[record.decisions], f.as_literals()
        prices = exact_integers(list(record.added_costs.values()), lambda _: "an added cost")
        added = self._factors(np.array(list(record.added_costs), np.int64))
        parts = [(place[left // 2], place[right // 2], whole, f.unit), (*added, *prices)]
        moved = [WholeRow.of(place[list(row.columns)].tolist(), *row[1:]) for row in rows]
        return sum_of(size, parts, f.constant + record.added_constant), moved

    def _factors(self, columns: Indices) -> tuple[Indices, Indices]:
        """The two variables whose product each column is; they may be the same."""
        factors = np.full((2, self._record.program.width), -1)
        factors[:, self.columns] = np.arange(len(self.columns))
        for table in self._record.compiled.derived.products:
            if table.shape[1] in (2, 3):
                factors[:, table[:, 0]] = factors[0, table[:, [1, -1]]].T
        if (factors[:, columns] < 0).any():
            _refuse("this model's objective is not quadratic in its binaries")
        return factors[0, columns], factors[1, columns]

    def _in_whole_numbers(self, rows: Rows) -> Iterator[WholeRow]:
        """Floats are read as their shortest decimals. The limits take in the rows' tolerance."""
        sizes = np.abs(rows.matrix.data) * (rows.matrix.data % 1 != 0)
        leeways = tolerance(rows) + 2 * LAST_DIGITS * rows.by_row(np.add, sizes)
        place = self._place.tolist()
        for (columns, values, lower, upper), leeway in zip(rows, leeways.tolist(), strict=True):
            yield WholeRow.of(
                [place[column] for column in columns],
                [int(value) if value % 1 == 0 else Fraction(repr(value)) for value in values],
                lower if lower == -math.inf else Fraction(lower) - Fraction(leeway),
                upper if upper == math.inf else Fraction(upper) + Fraction(leeway),
            )

    def _fixings(self) -> Iterator[WholeRow]:
        program = self._record.compiled.program
        lower = np.ceil(program.lower[self.columns] - FEASIBILITY_TOLERANCE)
        upper = np.floor(program.upper[self.columns] + FEASIBILITY_TOLERANCE)
        for k in np.flatnonzero((lower > 0) | (upper < 1)).tolist():
            yield WholeRow((k,), (1,), int(lower[k]), int(upper[k]))


def _refuse(reason: str) -> NoReturn:
    raise InputError(
        f"a certificate covers a quadratic sum of 0-1 variables under linear rows, but {reason}"
    )
