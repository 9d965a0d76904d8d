"""The rounding that is left of a square whose coefficients were worked out in floats."""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Mask
from qubo_mip.core.exact import compact
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.recognition.penalties.couplings import Couplings
from qubo_mip.recognition.penalties.squares import Penalties

_LAST_DIGITS = Fraction(1, 2**47)
_EXACT_IN_FLOATS = 2**53


def rest_of(penalties: Penalties) -> tuple[Polynomial, Fraction]:
    """`without_noise` in the weighted rows. Elsewhere so small a term is rather a cost."""
    is_weighted = np.zeros(penalties.rest.size, np.bool_)
    for square in penalties.squares:
        is_weighted[square.variables] |= not square.is_product and np.abs(square.weights).max() > 1
    return without_noise(penalties.given, penalties.rest, is_weighted)


def without_noise(
    f: Polynomial, rest: Polynomial, among: Mask | None = None
) -> tuple[Polynomial, Fraction]:
    """The rest of f, but for those terms; and the most by which it then lies below the true rest.

    It never lies above: its constant makes up for the negative terms that are dropped.
    """
    if int(f.magnitudes.max()) * _LAST_DIGITS * f.unit < rest.unit:
        return rest, Fraction(0)
    given = np.abs(np.append(f.linear, Couplings(f).exactly_between(rest.first, rest.second)))
    left, right, whole = rest.as_literals()
    ratio = _LAST_DIGITS * f.unit / rest.unit
    sizes = np.abs(whole).astype(object) * ratio.denominator
    is_noise = sizes <= given.astype(object) * ratio.numerator
    if f.unit.denominator == 1:
        is_noise &= given >= _EXACT_IN_FLOATS // f.unit
    if among is not None:
        is_noise &= among[left // 2] & among[right // 2]
    lowest = rest.value_at(int(np.minimum(whole[is_noise], 0).sum()))
    kept = compact(np.where(is_noise, 0, whole))
    noise = rest.unit * int(np.abs(whole[is_noise]).sum())
    return Polynomial.from_terms(rest.size, left // 2, right // 2, kept, rest.unit, lowest), noise
