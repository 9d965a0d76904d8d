"""Cheap signs that a solver's LP may do, so that the semidefinite bound can be spared."""

import numpy as np

from qubo_mip.core.polynomial import Polynomial

_PRODUCTS_PER_VARIABLE = 25
_MOST_PRODUCTS = 200_000
_SHARE_OF_PRODUCTS = 0.3


def lp_is_worth_a_try(f: Polynomial, row_products: int) -> bool:
    """Its products are few, or light beside its linear terms."""
    products = len(f.first) + row_products
    is_light = not row_products and np.abs(f.quadratic).sum() <= np.abs(f.linear).sum()
    return products <= _MOST_PRODUCTS and (is_light or products <= _PRODUCTS_PER_VARIABLE * f.size)


def gap_is_linear(true_value: float, bound: float, cutoff: float) -> bool:
    """Whether little of an LP's gap comes from its products, given the objective at its point with
    them multiplied out. The rest is for a solver's cuts and branching.
    """
    return true_value - bound <= _SHARE_OF_PRODUCTS * (cutoff - bound)
