"""Rows with numbers so large that rounding them could be felt beside the tolerance.

What a float cannot hold of such a number gets a column of its own, as a product: a repeated factor
makes a copy of a binary, and the empty product is 1.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.mip.exact_expansion import expand_exactly, has_risky_number, is_plain_sum
from qubo_mip.mip.expressions import Expanded, is_binary

Limits = tuple[float, float]
_LARGE = 2**24
_UNFELT = 1e-7


def is_large(body: Any, terms: Expanded, limits: Limits, exactly: bool) -> bool:
    return (
        terms.is_mixed  # digits bring numbers of their own
        or abs(terms.constant) > _LARGE
        or any(_LARGE < abs(limit) < math.inf for limit in limits)
        or max(map(abs, terms.coefficients), default=0) > _LARGE
        or any(abs(value) > _LARGE for value, _ in terms.products)
        or (exactly and not is_plain_sum(body, terms) and has_risky_number(body, _LARGE))
    )


def large_row(constraint: Any, body: Any, limits: Limits, exactly: bool) -> tuple[Expanded, Limits]:
    name, terms = f"a number in {constraint.name}", expand_exactly(constraint, body)
    for value, _ in terms.terms():
        if exact_number(value, name).denominator == 1 and value != float(value):
            raise InputError(f"{constraint.name} has the number {value}, which a float cannot hold")
    constant = exact_number(terms.constant, name)
    low, high = (
        side if math.isinf(side) else exact_number(side, name) - constant for side in limits
    )
    if not exactly:
        return terms, (float(low), float(high))

    terms = _with_split_coefficients(constraint, terms)
    sides = [Fraction(side) for side in (low, high) if not math.isinf(side)]
    error = max((abs(side - Fraction(float(side))) for side in sides), default=Fraction(0))
    rests = {side - Fraction(np.rint(float(side))) for side in sides}
    is_last_digit = error <= _UNFELT or (constant.denominator > 1 and abs(constant) <= _LARGE)
    if not error or (len(rests) > 1 and is_last_digit):
        return terms, (float(low), float(high))
    if len(rests) > 1:
        raise InputError(f"floats cannot hold both limits of {constraint.name}; make it two rows")
    terms.products.append((-float(rests.pop()), []))
    return terms, (float(np.rint(float(low))), float(np.rint(float(high))))


def _with_split_coefficients(constraint: Any, terms: Expanded) -> Expanded:
    """As in x >= 3.3 y - M (1 - y), where y has M + 3.3."""
    split = Expanded(terms.constant, [], [], [], terms.is_mixed)
    for value, factors in terms.terms():
        kept = float(value)
        if abs(kept) > _LARGE and kept != value and is_binary(factors[0]):
            kept = float(np.rint(kept))
            split.products.append((float(value - Fraction(kept)), [factors[0], *factors]))
        elif factors[0].is_integer() and _is_felt(value, terms.constant):
            raise InputError(
                f"floats cannot hold the coefficient of {factors[0].name} in {constraint.name}; "
                "use a smaller big M"
            )
        split.add(kept, factors)
    return split


def _is_felt(coefficient: float, constant: float) -> bool:
    """A large constant cancels the term, and leaves its rounding error."""
    error = Fraction(coefficient) - Fraction(float(coefficient))
    return abs(constant) > _LARGE and abs(error) > _UNFELT
