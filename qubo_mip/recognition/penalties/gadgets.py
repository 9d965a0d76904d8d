"""The penalties that make a variable the product of two others.

For 0-1 variables that is Rosenberg's P (u v - 2 u y - 2 v y + 3 y). For spins it takes a further
variable z, and is a multiple of (u + v + y + 2 z - 3)^2 over their bits.
"""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Floats, Mask
from qubo_mip.recognition.penalties.couplings import Couplings
from qubo_mip.recognition.penalties.squares import Square

_MOST_APART = 40
"""A product that is a factor of more products than this may be missed."""


def product_squares(couplings: Couplings) -> list[Square]:
    return _for_bits(couplings) + _for_spins(couplings)


def _is_about(values: Floats, expected: Floats, share: float) -> Mask:
    return np.abs(values - expected) <= share * np.abs(expected)


def _for_bits(couplings: Couplings) -> list[Square]:
    f, q = couplings.f, couplings.quadratic
    terms = np.flatnonzero(q < 0)
    y = np.append(f.first[terms], f.second[terms])
    factor = np.append(f.second[terms], f.first[terms])
    terms = np.tile(terms, 2)
    kept = np.flatnonzero(_is_about(couplings.linear[y], -1.5 * q[terms], 0.3))
    kept = kept[np.argsort(y[kept], kind="stable")]
    y, factor, terms = y[kept], factor[kept], terms[kept]

    squares: dict[int, Square] = {}
    one = np.arange(len(y))
    for apart in range(1, _MOST_APART):
        one = one[one + apart < len(y)]
        one = one[y[one] == y[one + apart]]
        equal = one[_is_about(q[terms[one]], q[terms[one + apart]], 0.05)]
        between = couplings.between(factor[equal], factor[equal + apart])
        for k in equal[_is_about(between, -q[terms[equal]] / 2, 0.5)].tolist():
            variables = np.array([factor[k], factor[k + apart], y[k]])
            penalty = -Fraction(int(f.quadratic[terms[k]]), 4) * f.unit
            squares.setdefault(y[k], Square(variables, np.array([1, 1, -2]), 1, penalty, True))
        if not len(one):
            break
    return list(squares.values())


def _for_spins(couplings: Couplings) -> list[Square]:
    f, q = couplings.f, couplings.quadratic
    z = np.flatnonzero((f.degrees() == 3) & (couplings.linear < 0))
    if not len(z):
        return []
    start, neighbour, term = couplings.adjacency
    entries = start[z, None] + np.arange(3)
    own, trio = q[term[entries]], neighbour[entries]
    among = couplings.between(trio, np.roll(trio, 1, axis=1))
    fits = _is_about(own, own[:, :1], 1e-9) & _is_about(among, own / 2, 0.5) & (own > 0)
    squares = []
    for k in np.flatnonzero(fits.all(axis=1)).tolist():
        penalty = Fraction(int(f.quadratic[term[entries[k, 0]]]), 4)
        target = round(2 - int(f.linear[z[k]]) / (2 * penalty))
        if target in (4, 6):
            squares.append(
                Square(np.append(trio[k], z[k]), np.array([1, 1, 1, 2]), target, penalty * f.unit)
            )
    return squares
