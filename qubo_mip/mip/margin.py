"""How a solver's objective is scaled, and how far its bounds may then be off."""

import math

import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.mip.feasibility import row_prices
from qubo_mip.mip.guard import SPAN
from qubo_mip.mip.program import Program

SUMMATION_NOISE = 1e-14
_SOLVER_NOISE = 1e-5
"""In the solver's own units."""
_PRICE_NOISE = 3e-7
_ROW_NOISE = 2e-9
"""Within a row, numbers that differ by less than this share may be taken for equal."""
_SQUARE_NOISE = 1e-7
_LARGEST_OBJECTIVE_EXPONENT = 44
_LARGEST_LIKELY_COLUMN = 2.0**40
_LAST_DIGITS, _NEAR_TIE = 1e-13, 1e-7
_MOST_NEAR_TIES = 0.02


def objective_scale(program: Program, reach: Floats, exponent: int) -> float:
    """A power of two that brings the largest cost to 2^exponent; less if the columns are large."""
    largest = float(program.magnitudes().max(initial=0)) or 1.0
    total = float(np.abs(program.cost) @ np.where(reach < _LARGEST_LIKELY_COLUMN, reach, 0))
    room = _LARGEST_OBJECTIVE_EXPONENT - math.frexp(max(total, largest))[1]
    wanted = exponent - math.frexp(largest)[1]
    return math.ldexp(1.0, min(wanted, max(room, wanted - 4), 1000))


def objective_noise(program: Program, reach: Floats, scale: float) -> float:
    magnitudes, cost = program.magnitudes(), np.abs(program.cost)
    noise = SUMMATION_NOISE * (abs(program.constant) + magnitudes.sum())
    if magnitudes.size:
        noise += _SOLVER_NOISE / scale
    # The tolerance on a row's price is multiplied by the row's entries.
    blurs = _PRICE_NOISE * program.rows.extremes()[1] / scale
    blurs = blurs[blurs > _SOLVER_NOISE / scale]
    blur = blurs.max(initial=_SOLVER_NOISE / scale)
    if len(blurs) and magnitudes.size and _has_near_ties(magnitudes, blur / magnitudes.max()):
        noise += blurs.sum()
    # A cost below that may be taken for zero, over the whole of the column's widened range.
    overlooked = (cost > 0) & (cost < blur)
    return float(noise + 2 * cost[overlooked] @ reach[overlooked])


def row_noise(program: Program, reach: Floats, has_lazy_rows: bool) -> float:
    """From costs that stand in rows, where the tolerances are far wider than in the objective."""
    products = np.abs(program.quadratic.data)  # they share one row
    noise = products[SPAN * products < products.max(initial=0)].sum()
    noise += _ROW_NOISE * products.sum() * _has_near_ties(products)
    noise += _SQUARE_NOISE * products[~program.integer[program.quadratic.row]].sum()
    rows, prices = program.rows, np.abs(program.cost) * ~program.integer
    sizes, is_whole = np.abs(rows.matrix.data), program.integer[rows.matrix.indices]
    # Rows that are nearly parallel meet far away, and a solver may take them for parallel.
    slopes = (sizes / rows.by_entry(rows.extremes()[1]))[~is_whole]
    if _has_near_ties(slopes[slopes > 0.1]):
        noise += _ROW_NOISE * prices @ reach if np.isfinite(reach).all() else math.inf
    if not prices.any():
        return float(noise)
    if has_lazy_rows:  # they cannot be looked at beforehand
        noise += _ROW_NOISE * prices @ np.where(np.isfinite(reach), reach, 0)
    # The rows in units of the objective; those over integers alone vanish.
    worth = row_prices(program)
    entries = sizes * is_whole * rows.by_entry(worth)
    limits = rows.limit_sizes() * worth
    if _has_near_ties(np.concatenate([entries, limits, np.abs(program.cost[program.integer])])):
        noise += _ROW_NOISE * np.maximum(rows.by_row(np.maximum, entries), limits).sum()
    return float(noise)


def _has_near_ties(numbers: Floats, nearness: float = _NEAR_TIE) -> bool:
    """Whether far more of them nearly agree than by chance, as with a penalty or an offset."""
    distinct = np.unique(numbers)
    gaps = np.diff(distinct) / (distinct.max(initial=0) or 1)
    gaps = gaps[gaps > _LAST_DIGITS]
    return bool((gaps < nearness).sum() > _MOST_NEAR_TIES * len(gaps))
