"""How many ones each clique asks for. Any answer is exact, but only the right one is quick.

The square of a row with the target b pulls at each of its variables with the force 2 b - 1, in
units of its penalty; "at most one" has the force 0. Where the variables' own costs blur that, the
constant or a good point decides.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.recognition.penalties.squares import Square

_CLEAR = 0.25


def with_targets(
    squares: Sequence[Square], spreads: Sequence[float], rest: Polynomial, hint: Bits
) -> list[Square]:
    """The squares come as "at most one", and `rest` is what they leave."""
    counts = np.array([int(hint[square.variables].sum()) for square in squares])
    lengths = np.array([len(square.variables) for square in squares])
    if (common := _common_target(squares, max(spreads), rest, counts)) is not None:
        return [replace(square, twice_target=2 * common) for square in squares]

    forces = 2 * np.maximum(counts, 1) - 1
    penalties = np.array([float(square.penalty) for square in squares])
    pull = -rest.floats()[0]
    for square, force, penalty in zip(squares, forces, penalties, strict=True):
        pull[square.variables] -= force * penalty
    is_spare = _spare_lines(squares, counts, rest.size)
    for r in np.lexsort((counts, lengths)).tolist():
        variables = squares[r].variables
        seen = forces[r] + pull[variables] / penalties[r]
        force = round(float(np.median(seen)))
        is_clear = spreads[r] == 0 and np.abs(seen - force).max() < _CLEAR
        if not (is_clear and 0 <= force < 2 * lengths[r] - 1):
            force = 0 if is_spare[r] else forces[r]
        pull[variables] += (forces[r] - force) * penalties[r]
        forces[r] = force
    return [
        replace(square, twice_target=force + 1)
        for square, force in zip(squares, forces.tolist(), strict=True)
    ]


def _common_target(
    squares: Sequence[Square], spread: float, rest: Polynomial, counts: Bits
) -> int | None:
    """The b for which the constant is the sum of P b^2, if a good point does not deny it."""
    square_of_target = rest.constant / sum(square.penalty for square in squares)
    if not 0 < square_of_target < rest.size**2:
        return None
    target, usual = round(float(square_of_target) ** 0.5), float(np.median(counts))
    is_near = abs(target - usual) <= max(2, usual / 2) or spread == 0
    fits = abs(square_of_target - target**2) <= Fraction(spread + 1e-12) * target**2
    shortest = min(len(square.variables) for square in squares)
    return target if is_near and fits and 0 < target < shortest else None


def _spare_lines(squares: Sequence[Square], counts: Bits, size: int) -> list[bool]:
    """The short lines of a rectangular assignment, not all of which can have a one."""
    longest = np.zeros(size, np.int64)
    for square in squares:
        longest[square.variables] = np.maximum(longest[square.variables], len(square.variables))
    is_crossed = [(longest[own.variables] > len(own.variables)).all() for own in squares]
    fullest, emptiest = defaultdict[int, int](int), defaultdict[int, int](lambda: 1)
    for square, count in zip(squares, counts.tolist(), strict=True):
        length = len(square.variables)
        fullest[length] = max(fullest[length], count)
        emptiest[length] = min(emptiest[length], count)
    return [
        bool(crossed) and (emptiest[len(own.variables)], fullest[len(own.variables)]) == (0, 1)
        for own, crossed in zip(squares, is_crossed, strict=True)
    ]
