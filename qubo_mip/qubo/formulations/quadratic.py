"""The objective as it is, for a solver that takes products."""

import numpy as np
import pyomo.environ as pyo

from qubo_mip.core.run import halt_if_stopped
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import weighted_sum
from qubo_mip.qubo.formulations.base import Source


def quadratic(source: Source) -> Formulated:
    """min  sum c_i x_i + sum c_ij x_i x_j."""
    f = source.polynomial
    linear, coefficients = f.floats()
    model, x = source.new_model("quadratic")
    products = []
    for c, (i, j) in zip(coefficients.tolist(), source.key_tuples(f.first, f.second), strict=True):
        halt_if_stopped()
        products.append(c * x[i] * x[j])
    source.minimise(
        model, float(f.constant) + weighted_sum(linear, x.values()) + pyo.quicksum(products)
    )
    return Formulated(model, lambda _: np.empty(0))
