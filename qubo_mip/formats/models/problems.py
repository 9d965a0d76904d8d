"""From the arrays of a model to the plainest kind of problem that holds it."""

import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem, problem_of
from qubo_mip.formats.models.arrays import NO_FACTOR, Limit, ModelArrays, Sums, in_decimals
from qubo_mip.formats.models.general import ModelData, ModelProblem
from qubo_mip.mip.digits import fault_as_factor
from qubo_mip.quadratic.problem import QuadraticData, QuadraticProblem
from qubo_mip.qubo.problem import Qubo, QuboData
from qubo_mip.qubo.terms import Terms
from qubo_mip.structures.linear.inequality import Row, at_most
from qubo_mip.structures.linear.structure import LinearSystem
from qubo_mip.structures.pair_costs import LARGEST_MATRIX, PairCosts


def problem_of_model(model: ModelArrays) -> Problem:
    model = _checked(model)
    ones = _constant_columns(model)
    if (model.is_binary | ones).all() and model.is_linear(model.rows):
        binary = _with_bounds_as_rows(_without(model, ones))
        if not binary.row_names:
            return _qubo(binary)
        if binary.size <= LARGEST_MATRIX and not binary.long_products:
            with suppress(InputError):  # a row may have more digits than a linear system holds
                return _quadratic_program(binary)
    return ModelProblem(ModelData(_in_decimals(model) if model.is_rounded else model))


def general_problem(model: ModelArrays) -> ModelProblem:
    """Whatever it holds, so that a solution is always a value for each variable."""
    return ModelProblem(ModelData(_checked(model)))


def _checked(model: ModelArrays) -> ModelArrays:
    """With its sums merged, and the squares of binaries as linear terms."""
    objective, rows = model.objective.merged(), model.rows.merged()
    for sums in (objective, rows):
        _check_pairs(model, sums.where(sums.is_pair))
    check_binary(model, np.array([k // 2 for own in model.long_products for k in own], np.int64))
    objective, rows = (_without_squares(model, sums) for sums in (objective, rows))
    return replace(model, objective=objective, rows=rows)


def _check_pairs(model: ModelArrays, pairs: Sums) -> None:
    for k in np.flatnonzero(~model.is_integer[pairs.first] & ~model.is_integer[pairs.second])[:1]:
        one, other = model.labels[pairs.first[k]], model.labels[pairs.second[k]]
        what = f"the square of {one}" if one == other else f"the product of {other} and {one}"
        raise InputError(f"{what} is not solved: at most one factor may be continuous")
    factors = np.union1d(pairs.first, pairs.second)
    for k in factors[~model.is_binary[factors]].tolist():
        if fault := fault_as_factor(not model.is_integer[k], model.lower[k], model.upper[k]):
            raise InputError(f"there is a product with {model.labels[k]}, {fault}")


def check_binary(model: ModelArrays, factors: Indices) -> None:
    """For the factors of products of three or more."""
    for k in factors[~model.is_binary[factors]][:1]:
        raise InputError(
            f"the variable {model.labels[k]} is in a product of more than two, but is not binary"
        )


def _in_decimals(model: ModelArrays) -> ModelArrays:
    def each(limits: Sequence[Limit]) -> list[Limit]:
        return [limit if isinstance(limit, float) else in_decimals(limit) for limit in limits]

    return replace(
        model,
        lower=each(model.lower),
        upper=each(model.upper),
        objective=model.objective.in_decimals(),
        offset=Fraction(in_decimals(model.offset)),
        rows=model.rows.in_decimals(),
        row_lower=each(model.row_lower),
        row_upper=each(model.row_upper),
        is_rounded=False,
    )


def _without_squares(model: ModelArrays, sums: Sums) -> Sums:
    is_square = (sums.first == sums.second) & np.append(model.is_binary, False)[sums.second]
    if not is_square.any():
        return sums
    return replace(sums, second=np.where(is_square, NO_FACTOR, sums.second)).merged()


def _constant_columns(model: ModelArrays) -> Mask:
    """A real column that is fixed at 1 is how files hold a constant."""
    is_one = [low == high == 1 for low, high in zip(model.lower, model.upper, strict=True)]
    is_plain = not model.long_products and model.has_only_binary_factors
    return np.array(is_one, np.bool_) & ~model.is_integer & is_plain


def _without(model: ModelArrays, ones: Mask) -> ModelArrays:
    """The rows that only repeat that such a column is 1 go too."""
    if not ones.any():
        return model
    place = np.append(np.cumsum(~ones) - 1, NO_FACTOR)
    objective, rows = (
        replace(sums, first=place[sums.first], second=place[sums.second]).where(~ones[sums.first])
        for sums in (model.objective, model.rows)
    )
    low, high = list(model.row_lower), list(model.row_upper)
    shares = model.rows.where(ones[model.rows.first])
    for row, share in zip(shares.row.tolist(), shares.coefficients(), strict=True):
        low[row], high[row] = _less(low[row], share), _less(high[row], share)
    idle = {r for r in np.setdiff1d(shares.row, rows.row).tolist() if low[r] <= 0 <= high[r]}
    kept_rows = [r for r in range(len(low)) if r not in idle]
    kept = np.flatnonzero(~ones).tolist()
    return ModelArrays(
        tuple(model.labels[k] for k in kept),
        [model.lower[k] for k in kept],
        [model.upper[k] for k in kept],
        model.is_integer[kept],
        model.sense,
        objective,
        model.offset + sum(model.objective.where(ones[model.objective.first]).coefficients()),
        replace(rows, row=np.searchsorted(kept_rows, rows.row)),
        [model.row_names[r] for r in kept_rows],
        [low[r] for r in kept_rows],
        [high[r] for r in kept_rows],
    )


def _less(limit: Limit, share: int | Fraction) -> Limit:
    """In decimals, so that 0.3 - 0.1 is 0.2 even if they came as floats."""
    return limit if isinstance(limit, float) else in_decimals(limit) - in_decimals(share)


def _with_bounds_as_rows(model: ModelArrays) -> ModelArrays:
    held = [k for k in range(model.size) if model.lower[k] > 0 or model.upper[k] < 1]
    if not held:
        return model
    places = len(model.row_names) + np.arange(len(held))
    return replace(
        model,
        rows=model.rows + Sums.of([1] * len(held), held, row=places),
        row_names=[*model.row_names, *(f"for the bounds of {model.labels[k]}" for k in held)],
        row_lower=[*model.row_lower, *(model.lower[k] for k in held)],
        row_upper=[*model.row_upper, *(model.upper[k] for k in held)],
    )


def _terms(model: ModelArrays) -> Terms:
    sums = model.objective
    second = np.where(sums.is_pair, sums.second, sums.first)
    return Terms(model.labels, sums.first, second, sums.whole, sums.unit)


def _qubo(model: ModelArrays) -> Qubo:
    if model.long_products:
        return problem_of(Qubo, _LongQuboData(model))
    return Qubo(_terms(model), model.offset, model.sense)


class _LongQuboData(QuboData):
    """`Qubo` itself takes no complements."""

    def __init__(self, model: ModelArrays) -> None:
        terms, size = _terms(model), model.size
        entries = zip(
            terms.rows.tolist(), terms.columns.tolist(), terms.whole.tolist(), strict=True
        )
        self.products = [
            (model.long_products[i - size] if i >= size else sorted({2 * i, 2 * j}), weight)
            for i, j, weight in entries
        ]
        self.unit, self.offset = terms.unit, model.offset
        self._reduce_degree(model.labels, self.products, self.unit, self.offset, model.sense)


def _inequalities(model: ModelArrays) -> Iterator[Row]:
    """Most rows of a large file differ from another only in their columns."""
    spans, values = list(model.rows.spans(len(model.row_names))), model.rows.coefficients()
    known: dict[Hashable, Row] = {}
    for sign, limits in ((1, model.row_upper), (-1, model.row_lower)):
        for name, span, limit in zip(model.row_names, spans, limits, strict=True):
            if limit != sign * math.inf:
                columns, form = model.rows.first[span], (sign, limit, *values[span])
                if form not in known:
                    known[form] = at_most(name, columns, values[span], limit, sign)
                yield replace(known[form], name=f"the row {name}", columns=columns)


def _quadratic_program(model: ModelArrays) -> QuadraticProblem:
    rows = list(_inequalities(model))
    terms = _terms(model)
    matrix = np.zeros((model.size, model.size), terms.whole.dtype)
    matrix[terms.rows, terms.columns] = terms.whole
    system, costs = LinearSystem(model.labels, rows), PairCosts.of_matrix(matrix)
    return QuadraticProblem(QuadraticData(system, costs, terms.unit, model.sense, model.offset))
