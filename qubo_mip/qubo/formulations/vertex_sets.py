"""The model `lambda` of Lee, Nemhauser and Wang, as Goldengorin and Ghosh state it."""

import numpy as np
import pyomo.environ as pyo

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.exact import sum_by, to_floats
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import row_weight, weighted_sum
from qubo_mip.mip.program import Rows
from qubo_mip.qubo.formulations.base import Source
from qubo_mip.qubo.formulations.posiform import overlaps, products_at

_SMALLEST_ENTRY = 1e-6
"""Of the largest in its row. A solver would drop such an entry, which could cut off a solution."""


def vertex_sets(source: Source) -> Formulated:
    """min  sum c_i x_i + w lambda,  where w lambda stands for all the products

    with  w lambda >= sum_{ij touching T} c_ij (x_i + x_j - 1)  for each set T, lazily.

    A negative term is first written as c_ij x_i + |c_ij| x_i (1 - x_j), and T is a set of
    literals. The weight w is 1 unless the costs are too large or too small for a row.
    """
    f = source.polynomial
    negative = f.quadratic < 0
    linear = f.linear + sum_by(f.first[negative], f.quadratic[negative], f.size)
    left, right = 2 * f.first, 2 * f.second + negative
    costs = to_floats(np.abs(f.quadratic), f.unit)
    weight = row_weight(costs.sum())
    costs, (matrix, constant) = costs / weight, overlaps(f.size, left, right)

    model, x = source.new_model("lambda")
    model.products = pyo.Var(bounds=(0, float(costs.sum())))
    source.minimise(
        model,
        float(f.constant)
        + weighted_sum([*to_floats(linear, f.unit), weight], [*x.values(), model.products]),
    )

    def most_violated_set(point: Floats) -> Rows:
        taken = costs * (matrix @ point[:-1] + constant >= 0)
        values = np.append(taken @ matrix, -1)
        # A tiny entry is enlarged in the direction that keeps the row valid, and tight here.
        least, is_one = _SMALLEST_ENTRY * np.abs(values[:-1]).max(initial=1), point > 0.5
        tiny = (values != 0) & (np.abs(values) < least)
        tiny[-1] = False
        limit = -taken @ constant + (least - values[tiny & is_one]).sum()
        values[tiny] = np.where(is_one[tiny], least, -least)
        columns = np.flatnonzero(values)
        row = Rows.of_equal_length(columns[None], values[columns], limit, len(point))
        return row.violated_at(point)

    def helpers(bits: Bits) -> Floats:
        return np.array([costs @ products_at(bits, left, right)])

    def by_rounding(point: Floats) -> Floats:
        bits = (point[:-1] > 0.5).astype(np.int8)
        return np.append(bits, helpers(bits))

    return Formulated(model, helpers, Callbacks(lazy=[most_violated_set], rounding=by_rounding))
