"""Linearizations with one variable y_ij for each product x_i x_j."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from qubo_mip.core.arrays import Indices
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import check_size, link_products, weighted_sum
from qubo_mip.qubo.formulations.base import Source


def standard(source: Source) -> Formulated:
    """min  sum c_i x_i + sum c_ij y_ij

    with  y_ij <= x_i,  y_ij <= x_j,  y_ij >= x_i + x_j - 1,  y_ij >= 0.
    """
    f = source.polynomial
    return linearize(source, "standard", f.first, f.second)[0]


def reduced(source: Source) -> Formulated:
    """`standard` with only the rows that oppose the objective: the upper ones where c_ij < 0,
    the lower one where c_ij > 0. The LP bound is the same (Tavares, Lemma 8.9).
    """
    f = source.polynomial
    return linearize(source, "reduced", f.first, f.second, by_sign=True)[0]


def linearize(
    source: Source, name: str, first: Indices, second: Indices, by_sign: bool = False
) -> tuple[Formulated, dict[Hashable, Any]]:
    """Give each pair a product variable. The pairs of the objective must come first."""
    f = source.polynomial
    terms = len(f.first)
    check_size(name, (2 if by_sign else 3) * len(first), instead="glover, or the method sdp")
    linear, quadratic = f.floats()
    model, x = source.new_model(name)
    pairs = source.key_tuples(first, second)
    model.pairs = pyo.Set(initialize=pairs, dimen=2)
    y = model.y = pyo.Var(model.pairs, bounds=(0, 1))

    pushed_up = [pairs[k] for k in np.flatnonzero(f.quadratic < 0)] if by_sign else pairs
    pushed_down = [pairs[k] for k in np.flatnonzero(f.quadratic > 0)] if by_sign else pairs

    link_products(model, x, pushed_up, pushed_down)
    source.minimise(
        model,
        float(f.constant)
        + weighted_sum(linear, x.values())
        + weighted_sum(quadratic, list(y.values())[:terms]),
    )
    return Formulated(model, lambda bits: 1.0 * (bits[first] & bits[second])), x
