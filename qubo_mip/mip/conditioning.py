"""Shifting and rescaling the columns of a model whose units do not suit a solver."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Floats, Mask
from qubo_mip.core.exact import float_above, float_below
from qubo_mip.mip.callbacks import Callbacks, Separator
from qubo_mip.mip.guard import LARGEST_ENTRY, SMALLEST_SIZE, is_wild
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.propagation import implied_bounds

_SCALING_ROUNDS = 6


@dataclass(frozen=True)
class Conditioned:
    """The old columns are shift + scale * the new ones, and no old solution is lost."""

    program: Program
    shift: Floats
    scale: Floats
    """Powers of two, and 1 for an integer column."""
    constant: Fraction = Fraction(0)
    """What the shift takes out of the objective."""

    def original(self, point: Floats) -> Floats:
        return self.shift + self.scale * point

    def conditioned(self, point: Floats) -> Floats:
        return (point - self.shift) / self.scale

    def callbacks(self, callbacks: Callbacks) -> Callbacks:
        def in_new_columns(separate: Separator) -> Separator:
            return lambda point: _substituted(
                separate(self.original(point)), self.shift, self.scale
            )

        if not self.shift.any() and (self.scale == 1).all():
            return callbacks
        cuts, lazy = (list(map(in_new_columns, s)) for s in (callbacks.cuts, callbacks.lazy))
        return Callbacks(cuts=cuts, lazy=lazy)


def condition(program: Program, always: bool = False) -> Conditioned:
    """A program in ordinary units stays as it is, unless this is asked for `always`."""
    same = Conditioned(program, np.zeros(program.width), np.ones(program.width))
    if program.binaries.all() or program.quadratic.nnz or (program.lower > program.upper).any():
        return same
    low, high = implied_bounds(program)
    if (low > high).any():
        low, high = program.lower, program.upper
    is_fixed = program.lower == program.upper
    is_far = (low > LARGEST_ENTRY) | (high < -LARGEST_ENTRY)
    is_tiny = ~program.integer & ~is_fixed & (np.maximum(-low, high) < SMALLEST_SIZE**2)
    if not (always or is_far.any() or is_tiny.any() or is_wild(program.rows).any()):
        return same

    shift = np.where(is_fixed, program.lower, np.where(is_far, np.trunc(np.clip(0, low, high)), 0))
    # Implied bounds stay a little wide, so that no solution is found on one of them.
    lower = np.where(is_far, np.maximum(np.floor(low) - 1, program.lower), program.lower)
    upper = np.where(is_far, np.minimum(np.ceil(high) + 1, program.upper), program.upper)
    shifted = _substituted(program.rows, shift, 1.0 * ~is_fixed)
    scale = _natural_scale(
        shifted, ~program.integer & ~is_fixed & (always or is_wild(shifted).any())
    )
    # A column that would vanish in a solver's tolerance is measured by its own range.
    extent = np.maximum(np.abs(low - shift), np.abs(high - shift))
    vanishes = ~program.integer & (extent > 0) & (extent < SMALLEST_SIZE**2 * scale)
    scale = np.exp2(np.rint(np.log2(np.where(vanishes, extent, scale))))
    paid = zip(program.cost[shift != 0].tolist(), shift[shift != 0].tolist(), strict=True)
    conditioned = replace(
        program,
        cost=program.cost * scale * ~is_fixed,
        rows=_substituted(shifted, same.shift, scale),
        lower=-_difference_above(-lower, -shift) / scale,
        upper=_difference_above(upper, shift) / scale,
    )
    constant = sum((Fraction(price) * Fraction(amount) for price, amount in paid), Fraction(0))
    return Conditioned(conditioned, shift, scale, constant)


def _substituted(rows: Rows, shift: Floats, scale: Floats) -> Rows:
    """The limits are moved exactly, and then rounded outwards."""
    matrix, lower, upper = rows.matrix.copy(), rows.lower.copy(), rows.upper.copy()
    moved = rows.matrix[:, np.flatnonzero(shift)]
    amounts = [Fraction(amount) for amount in shift[shift != 0].tolist()]
    for row, (columns, values, low, high) in enumerate(Rows(moved, lower, upper)):
        if columns:
            taken = sum(Fraction(v) * amounts[c] for c, v in zip(columns, values, strict=True))
            lower[row] = low if math.isinf(low) else float_below(Fraction(low) - taken)
            upper[row] = high if math.isinf(high) else float_above(Fraction(high) - taken)
    matrix.data *= scale[matrix.indices]
    matrix.eliminate_zeros()
    return Rows(matrix, lower, upper)


def _difference_above(bound: Floats, shift: Floats) -> Floats:
    difference = bound.copy()
    for column in np.flatnonzero((shift != 0) & np.isfinite(bound)).tolist():
        difference[column] = float_above(Fraction(bound[column]) - Fraction(shift[column]))
    return difference


def _natural_scale(rows: Rows, scalable: Mask) -> Floats:
    """For each column, the least value at which it matches the other terms of one of its rows.

    The least, since values that sink into a solver's tolerance do more harm than large ones.
    """
    scale = np.full(len(scalable), np.inf)
    columns, sizes = rows.matrix.indices, np.abs(rows.matrix.data)
    given = np.maximum(rows.by_row(np.maximum, sizes * ~scalable[columns]), rows.limit_sizes())
    for _ in range(_SCALING_ROUNDS):
        passed_on = rows.by_row(np.minimum, sizes * scale[columns], np.inf)
        matching = rows.by_entry(np.where(given > 0, given, passed_on)) / sizes
        np.minimum.at(scale, columns, np.where(scalable[columns], matching, np.inf))
    return np.where(np.isfinite(scale), scale, 1)
