"""Products of continuous variables that equations define, as in a sum of squares w = F x."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Indices, Integers
from qubo_mip.core.exact import exact_integers
from qubo_mip.formats.models.arrays import NO_FACTOR, ModelArrays, Sums

_MOST_WORK = 50_000_000


def with_factors_replaced(model: ModelArrays) -> ModelArrays:
    """In the objective's products, by the integers that define them. The sums must be merged."""
    if model.long_products:
        return model
    costs, is_real = model.objective, np.append(~model.is_integer, False)
    is_replaced = is_real[costs.first] & is_real[costs.second]
    if not is_replaced.any():
        return model
    pairs = costs.where(is_replaced)
    factors = np.union1d(pairs.first, pairs.second)
    rows = _defining_rows(model, factors)
    if rows is None:
        return model
    entries = model.rows.where(np.isin(model.rows.row, rows))
    columns = np.append(np.setdiff1d(entries.first, factors), NO_FACTOR)
    if len(pairs.whole) * len(columns) ** 2 > _MOST_WORK:
        return model

    forms, unit = _forms(model, factors, rows, columns)
    left, right = (forms[np.searchsorted(factors, end)] for end in (pairs.first, pairs.second))
    matrix = ((left.T * pairs.whole.astype(object)) @ right).ravel()
    first, second = np.repeat(columns, len(columns)), np.tile(columns, len(columns))
    unit = pairs.unit * unit**2
    terms = Sums.of_whole(matrix[:-1], unit, first[:-1], second[:-1]).merged()
    objective = (costs.where(~is_replaced) + terms).merged()
    return replace(model, objective=objective, offset=model.offset + unit * matrix[-1])


def _defining_rows(model: ModelArrays, factors: Indices) -> Indices | None:
    """For each, a linear equation in which it is the only continuous variable."""
    sums, height = model.rows, len(model.row_names)
    is_real = ~model.is_integer[sums.first]
    is_equation = np.array(model.row_lower, object) == np.array(model.row_upper, object)
    fits = is_equation & (np.bincount(sums.row[is_real], minlength=height) == 1)
    fits[sums.row[sums.is_pair]] = False
    own = sums.where(is_real & fits[sums.row])
    row_of = np.full(model.size, -1)
    row_of[own.first] = own.row
    return None if (row_of[factors] < 0).any() else row_of[factors]


def _forms(
    model: ModelArrays, factors: Indices, rows: Indices, columns: Indices
) -> tuple[Integers, Fraction]:
    """A line for each factor, with its coefficients of the columns and then its constant."""
    spans = list(model.rows.spans(len(model.row_names)))
    forms = np.zeros((len(factors), len(columns)), object)
    for form, factor, row in zip(forms, factors.tolist(), rows.tolist(), strict=True):
        entries = model.rows.where(spans[row])
        pivot = entries.unit * int(entries.whole[entries.first == factor][0])
        others = entries.where(entries.first != factor)
        form[np.searchsorted(columns[:-1], others.first)] = [
            -a / pivot for a in others.coefficients()
        ]
        form[-1] = Fraction(model.row_lower[row]) / pivot
    whole, unit = exact_integers(forms.ravel().tolist(), lambda _: "a coefficient")
    return whole.astype(object).reshape(forms.shape), unit
