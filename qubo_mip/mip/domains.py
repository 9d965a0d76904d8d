"""The bounds of a model's variables and the limits of its rows, with the usual tolerance."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats, Mask
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import LARGEST_MAGNITUDE, float_above, float_below
from qubo_mip.mip.feasibility import LAST_DIGITS
from qubo_mip.mip.program import FEASIBILITY_TOLERANCE


def domains_of(variables: list[Any]) -> tuple[Floats, Floats, Mask]:
    """The bounds, with the usual tolerance, and which variables are integer."""
    lower, upper = np.array(list(map(_bounds, variables)), np.float64).reshape(-1, 2).T.copy()
    integer = np.array(list(map(_is_integer, variables)), np.bool_)
    lower[integer] = np.ceil(lower[integer] - FEASIBILITY_TOLERANCE)
    upper[integer] = np.floor(upper[integer] + FEASIBILITY_TOLERANCE)
    return lower + 0.0, upper + 0.0, integer


def interval(low: float | None, high: float | None) -> tuple[float, float]:
    """Limits that have crossed by no more than the tolerance are one limit."""
    low = -math.inf if low is None or low <= -LARGEST_MAGNITUDE else low
    high = math.inf if high is None or high >= LARGEST_MAGNITUDE else high
    return (high, low) if low > high and _nearly_equal(low, high) else (low, high)


def _nearly_equal(one: float, other: float) -> bool:
    size = max(abs(one), abs(other))
    are_whole = one % 1 == 0 and other % 1 == 0
    return (
        not are_whole and abs(one - other) <= FEASIBILITY_TOLERANCE + LAST_DIGITS * size < math.inf
    )


def _bounds(variable: Any) -> tuple[float, float]:
    low, high = interval(*variable.bounds)
    if float(low) != low or float(high) != high:
        low, high = _as_floats(variable, low, high)
    if not variable.fixed:
        return low, high
    value = variable.value
    if value is None:
        raise InputError(f"{variable.name} is fixed but has no value")
    nearest = min(max(value, low), high)
    return (value, value) if _nearly_equal(value, nearest) else (max(low, value), min(high, value))


def _as_floats(variable: Any, low: float, high: float) -> tuple[float, float]:
    """A huge whole bound that only stands for "far away" is rounded outwards."""
    if low > 0 or high < 0:
        inexact = low if low > 0 else high
        if float(inexact) != inexact:
            raise InputError(f"{variable.name} has the bound {inexact}, which a float cannot hold")
    low = low if math.isinf(low) else float_below(Fraction(low))
    return low, high if math.isinf(high) else float_above(Fraction(high))


def _is_integer(variable: Any) -> bool:
    if variable.is_continuous():
        return False
    if not variable.is_integer():
        raise InputError(f"{variable.name} must range over an interval of reals or integers")
    return True
