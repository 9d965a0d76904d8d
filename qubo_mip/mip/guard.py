"""The guard at the solvers' door: they see only rows within the range where they can be believed.

Any other row is rescaled or relaxed. No solution is lost by that, so their bounds hold for the
true rows; their solutions are checked against those.
"""

import itertools
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, Mask
from qubo_mip.core.compression import compress
from qubo_mip.core.exact import COARSE_BITS, compact, exact_integers, float_above
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.mip.callbacks import Separator
from qubo_mip.mip.feasibility import LAST_DIGITS, is_rounded, violated
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.propagation import implied_bounds, widened, with_tolerance

SMALLEST_SIZE, LARGEST_ENTRY = 2.0**-7, 2.0**20
"""The range for the largest entry of a row."""
SPAN = 2.0**20
"""The largest ratio between two entries of a row."""
_PLAIN_ENTRY = 1000
_MOST_NEAR_TIES = 0.2
_LARGEST_WHOLE_LIMIT, _LARGEST_LIMIT, _SOLVERS_INFINITY = 2.0**30, 1e15, 1e19


@dataclass(frozen=True)
class Guarded:
    program: Program
    reach: Floats
    """How large each column can be, as far as is known."""
    lazy: tuple[Separator, ...] = ()
    """They cut off the 0-1 points that only the relaxed rows admit."""
    is_safe: bool = True
    """False if some row is still outside the range, so that no claim may be believed."""


def guard(program: Program, span: float = SPAN) -> Guarded:
    integer, is_whole = program.integer, _only_among(program.rows, program.integer)
    wild = is_wild(program.rows, span) | (is_whole & _is_too_fine(program.rows))
    low, high = program.lower, program.upper
    if not (np.isfinite(low).all() and np.isfinite(high).all()):
        low, high = implied_bounds(program)
    reach = np.maximum(np.abs(low), np.abs(high))
    lower, upper, rows, covered = program.lower, program.upper, program.rows, None
    if wild.any():
        coarse = _coarse(rows[wild & is_whole], integer, low, high)
        pruned = _pruned(rows[wild & ~is_whole], span, low, high)
        covered = rows[wild & _only_among(rows, integer & (low >= 0) & (high <= 1))]
        rows = Rows.stack([rows[~wild], coarse, pruned], program.width)
        if (low <= high).all():  # the relaxed rows may no longer imply them
            wide = widened(low, high)
            lower = np.where(np.isinf(lower) & (np.abs(low) < _LARGEST_WHOLE_LIMIT), wide[0], lower)
            upper = np.where(
                np.isinf(upper) & (np.abs(high) < _LARGEST_WHOLE_LIMIT), wide[1], upper
            )
    rows, is_safe = _without_idle_limits(rows, program)
    lower, upper = within_infinity(lower, upper, _LARGEST_LIMIT)
    return Guarded(
        replace(program, rows=rows, lower=lower, upper=upper),
        reach,
        (partial(_violated_covers, covered, integer),) if covered else (),
        is_safe and not (wild.any() and is_wild(rows, span).any()),
    )


def is_relaxed_for_solvers(rows: Rows) -> Mask:
    """For rows over integers alone."""
    return is_wild(rows) | _is_too_fine(rows)


def has_plain_entries(rows: Rows) -> bool:
    """Whether all are small whole numbers, on which a solver's "infeasible" can be trusted."""
    entries = rows.matrix.data
    return bool(((entries == np.rint(entries)) & (np.abs(entries) <= _PLAIN_ENTRY)).all())


def is_wild(rows: Rows, span: float = SPAN) -> Mask:
    """For each row, whether its entries are too large, too small or too far apart for a solver."""
    smallest, largest = rows.extremes()
    return (largest > LARGEST_ENTRY) | (largest < SMALLEST_SIZE) | (largest > span * smallest)


def _is_too_fine(rows: Rows) -> Mask:
    """Whether the tolerance on integers blurs differences on which the row is likely to turn."""
    sizes, largest = np.abs(rows.matrix.data), rows.extremes()[1]
    owner = rows.by_entry(np.arange(len(rows)))
    fractional = np.flatnonzero(sizes != np.rint(sizes))
    order = fractional[np.lexsort((sizes[fractional], owner[fractional]))]
    gaps, row = np.diff(sizes[order]) / largest[owner[order[1:]]], owner[order[1:]]
    near = (row == owner[order[:-1]]) & (gaps > 1e-13) & (gaps < 2.0**-COARSE_BITS)
    ties = np.bincount(row[near], minlength=len(rows))
    return (largest > 2**COARSE_BITS) | (ties > _MOST_NEAR_TIES * np.diff(rows.matrix.indptr))


def _centring(rows: Rows) -> Floats:
    """The powers of two that put the extreme entries of each row around 1."""
    smallest, largest = rows.extremes()
    return np.asarray(np.exp2(-np.rint((np.log2(smallest) + np.log2(largest)) / 2)))


def cover(columns: Indices, values: Floats | Indices, point: Floats) -> Rows:
    """For a 0-1 point above the limit of this row: a choice that counts against it must change."""
    chosen = point[columns] > 0.5
    against = (values != 0) & (chosen == (values > 0))
    signs, limit = np.sign(values[against]), chosen[against].sum() - 1
    return Rows.of_equal_length(columns[against][None], signs, limit, len(point))


def _violated_covers(rows: Rows, integer: Mask, point: Floats) -> Rows:
    sides, rounded = rows.one_sided(), np.rint(point)
    covers = [
        cover(np.array(columns, np.int64), np.array(values), point)
        for columns, values, _, _ in sides[violated(sides, integer, rounded)]
    ]
    return Rows.stack(covers, len(point)).violated_at(point)


def _only_among(rows: Rows, columns: Mask) -> Mask:
    return rows.by_row(np.add, 1.0 * ~columns[rows.matrix.indices]) == 0


def _coarse(rows: Rows, integer: Mask, low: Floats, high: Floats) -> Rows:
    """Rows over integers, in small whole numbers."""
    sides = with_tolerance(rows, integer).one_sided()
    matrix = sides.matrix
    errors = LAST_DIGITS * np.abs(matrix.data) * is_rounded(sides, integer)
    for row, ends in enumerate(itertools.pairwise(matrix.indptr.tolist())):
        halt_if_stopped()
        own = slice(*ends)
        least, most = low[matrix.indices[own]], high[matrix.indices[own]]
        if (np.isfinite(least) | np.isfinite(most)).all():
            matrix.data[own], sides.upper[row] = _coarse_row(
                matrix.data[own], errors[own], sides.upper[row], least, most
            )
    matrix.eliminate_zeros()
    return sides


def _coarse_row(
    values: Floats, errors: Floats, limit: float, low: Floats, high: Floats
) -> tuple[Floats, float]:
    """Each column is counted from one of its bounds, so that smaller entries relax the row."""
    most = high - low
    downwards = np.where(most <= 1, values < 0, np.abs(high) < np.abs(low))
    sign = np.where(downwards, -1, 1)
    origin = np.array([int(bound) for bound in np.where(downwards, high, low)], object)
    numbers, _ = exact_integers(np.concatenate([values, errors, [limit]]), str)
    exact, error = np.split(numbers[:-1].astype(object), 2)
    room = int(numbers[-1]) - int(exact @ origin) + int(error @ np.abs(origin))
    whole = sign * exact - error
    if (whole >= 0).all():  # an entry that never fits need only exceed the room
        whole, room = np.minimum(whole, max(room, 0) + 1), max(room, -1)
    divisor = math.gcd(*whole.tolist()) or 1
    whole, room = whole // divisor, room // divisor
    if np.isfinite(most).all():
        steps = np.array([*map(int, most), 1], object)
        *smaller, room = compress(compact(np.append(whole, [room])), steps).whole.tolist()
        whole = np.array(smaller, object)
    shift = max(0, int(np.abs(whole).max(initial=0)).bit_length() - COARSE_BITS)
    whole = sign * (whole >> shift)
    return whole.astype(np.float64), float_above(Fraction((room >> shift) + int(whole @ origin)))


def _pruned(rows: Rows, span: float, low: Floats, high: Floats) -> Rows:
    """A tiny entry gives way to the range of its term, if that is finite."""
    matrix = rows.matrix.copy()
    tiny = span * np.abs(matrix.data) < rows.by_entry(rows.extremes()[1])
    ends = matrix.data * np.array([low, high])[:, matrix.indices]
    least, most = ends.min(axis=0), ends.max(axis=0)
    for limit, end in ((rows.upper, least), (rows.lower, most)):
        tiny &= np.isfinite(end) | np.isinf(rows.by_entry(limit))
    least, most = (np.where(tiny & np.isfinite(end), end, 0) for end in (least, most))
    matrix.data[tiny] = 0
    matrix.eliminate_zeros()
    lower, upper = rows.lower - rows.by_row(np.add, most), rows.upper - rows.by_row(np.add, least)
    pruned = Rows(matrix, lower, upper)
    # A row that is still too wide is scaled by its largest entry, lest that crash a solver.
    ceiling = np.exp2(np.floor(np.log2(LARGEST_ENTRY / pruned.extremes()[1])))
    return pruned.scaled(np.minimum(_centring(pruned), ceiling))


def _without_idle_limits(rows: Rows, program: Program) -> tuple[Rows, bool]:
    """A huge limit is dropped if it cannot bind. Also says whether all the others are safe."""
    largest = np.where(_only_among(rows, program.integer), _LARGEST_WHOLE_LIMIT, _LARGEST_LIMIT)
    huge = [np.isfinite(limit) & (np.abs(limit) > largest) for limit in (rows.lower, rows.upper)]
    if not np.any(huge):
        return rows, True
    matrix = rows.matrix
    ends = matrix.data * np.array([program.lower, program.upper])[:, matrix.indices]
    least, most = rows.by_row(np.add, ends.min(axis=0)), rows.by_row(np.add, ends.max(axis=0))
    idle = [huge[0] & (least >= rows.lower), huge[1] & (most <= rows.upper)]
    lower, upper = np.where(idle[0], -np.inf, rows.lower), np.where(idle[1], np.inf, rows.upper)
    return Rows(matrix, *within_infinity(lower, upper)), np.array_equal(huge, idle)


def within_infinity(
    lower: Floats, upper: Floats, far: float = _SOLVERS_INFINITY
) -> tuple[Floats, Floats]:
    """Bounds that a solver would take for infinite, relaxed."""
    return (
        np.where(lower < -far, -np.inf, np.minimum(lower, far)),
        np.where(upper > far, np.inf, np.maximum(upper, -far)),
    )
