"""An exact objective in floats, for a solver."""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Floats, Integers
from qubo_mip.core.exact import float_above, to_floats
from qubo_mip.mip.feasibility import LAST_DIGITS
from qubo_mip.mip.program import Program
from qubo_mip.mip.propagation import implied_bounds


def rounded_prices(program: Program, whole: Integers, unit: Fraction) -> tuple[Floats, float]:
    """The costs and then the quadratic entries, and by how much they may overrate a point."""
    prices = to_floats(whole, unit)
    ratios, (top, bottom) = map(float.as_integer_ratio, prices.tolist()), unit.as_integer_ratio()
    is_rounded = np.array(
        [a * bottom != b * top * n for (a, b), n in zip(ratios, whole.tolist(), strict=True)], bool
    )
    reach = np.maximum(-program.lower, program.upper)
    wide = np.flatnonzero(is_rounded[: program.width] & (~program.integer | np.isinf(reach)))
    low, high = implied_bounds(program) if len(wide) else (program.lower, program.upper)
    # Rounded to the safe side, a price can only overrate its column at the nearer end.
    for column in wide.tolist():
        side = -1 if abs(low[column]) <= abs(high[column]) else 1
        prices[column] = side * float_above(side * unit * int(whole[column]))
        reach[column] = min(abs(low[column]), abs(high[column]))
    # On a free column every LP bound, even our safe one, takes a price's last digit for zero.
    reach = np.append(np.where(np.isfinite(reach), reach, 0), np.ones(program.quadratic.nnz))
    return prices, LAST_DIGITS * float(np.abs(prices[is_rounded]) @ reach[is_rounded])
