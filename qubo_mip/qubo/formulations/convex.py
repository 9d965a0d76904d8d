"""The convex reformulation of Billionnet and Elloumi, whose relaxation reaches Shor's bound."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import check_size, for_each, weighted_sum
from qubo_mip.qubo.formulations.base import Source
from qubo_mip.semidefinite.shor import converged

_NEGLIGIBLE = 1e-13
_SMALLEST_ENTRY = 2e-9
"""Solvers drop smaller ones."""


def convex(source: Source) -> Formulated:
    """min  f(x) + sum u_i (x_i^2 - x_i),  with the multipliers u of the semidefinite bound.

    That equals f at each 0-1 point and is convex. A solver would replace x_i^2 by x_i again, so it
    is stated by the eigenvalues d_k and eigenvectors v_k of its matrix, as

        sum (c_i - u_i) x_i + sum d_k w_k^2,  w_k = v_k (x - 1/2),  and terms that undo the 1/2.

    The v_k are rounded, so the model's objective holds about eight digits of the largest term.
    """
    f = source.polynomial
    check_size("convex", f.size**2 // 4, instead="the method sdp")
    linear, quadratic = f.floats()
    matrix = np.zeros((f.size, f.size))
    matrix[f.first, f.second] = matrix[f.second, f.first] = quadratic / 2
    shift = np.zeros(f.size)
    if len(f.first):
        slack = converged(f, source.run).slack
        shift = 4 * float(f.unit / f.normalised.unit) * slack.diagonal()[1:]
    values, vectors = np.linalg.eigh(matrix + np.diag(shift))
    lowest = values.min(initial=0)
    values, shift = values - lowest, shift - lowest
    kept = values > _NEGLIGIBLE * values.max(initial=0)
    values, vectors = values[kept], vectors.T[kept]
    vectors[np.abs(vectors) < _SMALLEST_ENTRY] = 0
    slope = matrix.sum(axis=1)

    model, x = source.new_model("convex")
    model.axes = pyo.Set(initialize=range(len(values)), dimen=1)
    reach = np.abs(vectors).sum(axis=1) / 2 + 1e-6
    w = model.w = pyo.Var(model.axes, bounds=lambda _, k: (-reach[k], reach[k]))

    @for_each(model, model.axes)
    def along(k: int) -> Any:
        return weighted_sum(vectors[k], x.values()) - w[k] == vectors[k].sum() / 2

    source.minimise(
        model,
        float(f.constant)
        - (slope.sum() + shift.sum()) / 4
        + weighted_sum(linear + slope, x.values())
        + pyo.quicksum(d * w[k] * w[k] for k, d in enumerate(values.tolist())),
    )

    def helpers(bits: Bits) -> Floats:
        return vectors @ (bits - 0.5)

    return Formulated(model, helpers)
