"""Checking and valuing a point of a general model."""

import math
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Integers, Mask
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import sum_by, to_floats, to_number
from qubo_mip.formats.models.arrays import ModelArrays, Sums
from qubo_mip.mip.feasibility import violated
from qubo_mip.mip.program import FEASIBILITY_TOLERANCE, Rows


def objective_at(model: ModelArrays, values: list[int | Fraction]) -> Fraction:
    """Exact. If the values are no solution, the error says why."""
    point = [_within_domain(model, k, value) for k, value in enumerate(values)]
    point += [
        math.prod(1 - point[k >> 1] if k & 1 else point[k >> 1] for k in product)
        for product in model.long_products
    ]
    columns = np.array([*point, 1], object)  # the last stands for NO_FACTOR
    for row in np.flatnonzero(_violated_rows(model, columns))[:1]:
        raise InputError(f"this is not a solution: it violates the row {model.row_names[row]}")
    costs = model.objective
    return model.offset + costs.unit * (costs.whole * _amounts(costs, columns)).sum(initial=0)


def _within_domain(model: ModelArrays, k: int, value: int | Fraction) -> int | Fraction:
    taken = round(value) if model.is_integer[k] else value
    if taken != value and abs(float(taken - value)) > FEASIBILITY_TOLERANCE:
        fault = "is not whole"
    elif not model.lower[k] <= taken <= model.upper[k] and _is_far_outside(model, k, taken):
        fault = "is beyond its bounds"
    else:
        return taken
    label, shown = model.labels[k], to_number(Fraction(value))
    raise InputError(f"this is not a solution: the value {shown} of {label!r} {fault}")


def _is_far_outside(model: ModelArrays, k: int, value: int | Fraction) -> bool:
    """A continuous value is a float, and may be the nearest one to its bound."""
    bound = model.lower[k] if value < model.lower[k] else model.upper[k]
    is_nearest = not model.is_integer[k] and float(bound) == float(value)
    return abs(float(value - bound)) > FEASIBILITY_TOLERANCE and not is_nearest


def _amounts(sums: Sums, columns: Integers) -> Integers:
    return np.asarray(columns[sums.first] * columns[sums.second])


def _violated_rows(model: ModelArrays, columns: Integers) -> Mask:
    """As for a Pyomo model, with each term as a column of its own."""
    sums, height = model.rows, len(model.row_names)
    amounts, count = _amounts(sums, columns), len(sums.whole)
    entries = to_floats(sums.whole, sums.unit)
    matrix = csr_array((entries, (sums.row, np.arange(count))), shape=(height, count))
    rows = Rows(matrix, np.array(model.row_lower, float), np.array(model.row_upper, float))
    is_integer = np.append(model.is_integer, np.ones(len(model.long_products) + 1, np.bool_))
    is_whole = is_integer[sums.first] & is_integer[sums.second]
    faults = violated(rows, is_whole, amounts.astype(np.float64))

    # Floats do not hold all whole numbers beyond 2^53.
    is_huge = np.maximum(rows.extremes()[1], rows.limit_sizes()) >= 2**53
    is_huge[sums.row[(entries != np.rint(entries)) | ~is_whole]] = False
    if is_huge.any():
        activity = sum_by(sums.row, sums.whole * amounts, height) * sums.unit
        for r in np.flatnonzero(is_huge).tolist():
            faults[r] = not model.row_lower[r] <= activity[r] <= model.row_upper[r]
    return faults
