"""Glover's compact linearization."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy.sparse import csr_array, diags_array

from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import for_each, row_weight, weighted_sum
from qubo_mip.qubo.formulations.base import Source


def glover(source: Source) -> Formulated:
    """min  sum c_i x_i + sum w_i z_i,  where z_i stands for x_i g_i(x)

    with  z_i >= L_i x_i,  z_i >= g_i(x) - U_i (1 - x_i).

    Here g_i(x) = sum_{j > i} c_ij x_j / w_i ranges over [L_i, U_i]. The weight w_i is 1 unless
    the row's coefficients are too large or too small for a solver's absolute tolerances.
    """
    f = source.polynomial
    linear, quadratic = f.floats()
    leading = np.unique(f.first)
    rows = csr_array((quadratic, (f.first, f.second)), shape=(f.size, f.size))[leading]
    weights = np.array([row_weight(size) for size in abs(rows).sum(axis=1)])
    rows = csr_array(diags_array(1 / weights) @ rows)
    lowest = rows.minimum(0).sum(axis=1).tolist()
    highest = rows.maximum(0).sum(axis=1).tolist()

    model, x = source.new_model("glover")
    decisions = list(x.values())
    row_of = {source.keys[i]: row for row, i in enumerate(leading.tolist())}
    model.leading = pyo.Set(initialize=list(row_of), dimen=1)
    z = model.z = pyo.Var(
        model.leading, bounds=lambda _, i: (lowest[row_of[i]], highest[row_of[i]])
    )

    def g(i: Hashable) -> Any:
        entries = slice(*rows.indptr[row_of[i] : row_of[i] + 2])
        return weighted_sum(rows.data[entries], (decisions[j] for j in rows.indices[entries]))

    @for_each(model, model.leading)
    def when_off(i: Hashable) -> Any:
        return z[i] >= lowest[row_of[i]] * x[i]

    @for_each(model, model.leading)
    def when_on(i: Hashable) -> Any:
        return z[i] >= g(i) - highest[row_of[i]] * (1 - x[i])

    source.minimise(
        model,
        float(f.constant) + weighted_sum(linear, decisions) + weighted_sum(weights, z.values()),
    )
    return Formulated(model, lambda bits: bits[leading] * (rows @ bits))
