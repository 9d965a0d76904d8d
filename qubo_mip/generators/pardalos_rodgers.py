"""The generator of Pardalos and Rodgers, and the instances of Glover, Kochenberger and Alidaee."""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.core.names import check_name
from qubo_mip.core.options import check_whole
from qubo_mip.generators.checks import LARGEST_DENSE, check_range, check_share
from qubo_mip.qubo.problem import Qubo
from qubo_mip.qubo.terms import Terms

_MODULUS, _MULTIPLIER = 2**31 - 1, 16807
_TENTHS = [k / 10 for k in range(1, 11)]
# The ranges on and off the diagonal; then each instance's size, density and seed.
_FAMILIES = {
    "a": (
        (-100, 100, -100, 100),
        [50, 60, 70, 80, 50, 30, 30, 100],
        [0.1] * 4 + [0.2, 0.4, 0.5, 0.0625],
        [10] * 8,
    ),
    "b": ((-63, 0, 0, 100), [*range(20, 101, 10), 125], [1.0] * 10, [10] * 10),
    "c": (
        (-100, 100, -50, 50),
        [*range(40, 101, 10)],
        [0.8, 0.6, 0.4, 0.3, 0.2, 0.1, 0.1],
        [10, 70, 31, 34, 8, 80, 142],
    ),
    "d": ((-75, 75, -50, 50), [100] * 10, _TENTHS, [31, 37, 143, 47, 31, 47, 97, 133, 307, 1311]),
    "e": ((-100, 100, -50, 50), [200] * 5, _TENTHS[:5], [51, 43, 34, 73, 89]),
    "f": ((-75, 75, -50, 50), [500] * 5, [0.1, 0.25, 0.5, 0.75, 1.0], [137] * 5),
}
GKA = {
    f"gka{number}{letter}": (seed, size, density, *ranges)
    for letter, (ranges, *columns) in _FAMILIES.items()
    for number, (size, density, seed) in enumerate(zip(*columns, strict=True), 1)
}


def gka(name: str) -> Qubo:
    return pardalos_rodgers(
        *GKA[check_name("instance", f"gka{str(name).removeprefix('gka')}", GKA)]
    )


def pardalos_rodgers(
    seed: int,
    size: int,
    density: float,
    diagonal_low: int = -100,
    diagonal_high: int = 100,
    low: int = -50,
    high: int = 50,
) -> Qubo:
    """Minimise x'Qx, numbered from 1. One stream decides the entries, and one their values."""
    check_whole("size", size, 1, LARGEST_DENSE)
    check_share("density", density)
    check_range("diagonal entry", diagonal_low, diagonal_high)
    check_range("entry", low, high)
    # From 0 the recurrence would never move.
    seed = seed % _MODULUS or _MODULUS - 1
    rows, columns = np.triu_indices(size)
    present = rows == columns
    present[~present] = _stream(seed, len(rows) - size) / 2**31 <= density
    rows, columns = rows[present], columns[present]
    diagonal, draws = rows == columns, _stream(2 * seed, len(rows)) / 2**31
    lowest, highest = np.where(diagonal, diagonal_low, low), np.where(diagonal, diagonal_high, high)
    values = lowest + (draws * (highest - lowest + 1)).astype(np.int64)
    return Qubo(Terms(range(1, size + 1), rows, columns, values * (2 - diagonal), Fraction(1)))


def _stream(seed: int, count: int) -> Indices:
    """The next states of Lehmer's recurrence. The known stretch doubles at each step."""
    states = np.array([seed * _MULTIPLIER % _MODULUS])
    while len(states) < count:
        states = np.append(states, states * pow(_MULTIPLIER, len(states), _MODULUS) % _MODULUS)
    return states[:count]
