"""Whether the entries (i, j) and (j, i) of a matrix are the same but for rounding."""

from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats, Mask

_LAST_DIGITS = 1e-12
_LAST_DIGITS_OF_FLOAT32 = 4e-7
# What cancellation leaves of a zero: a share of the largest entry, unless that is a big M.
_RESIDUE, _LARGEST_RESIDUE = 1e-14, 1e-9


def is_rounding(one: Floats, other: Floats, largest: float) -> Mask:
    """For pairs known to differ, in a matrix with this largest magnitude.

    Two whole numbers are meant as they are.
    """
    both = np.stack([one, other])
    with np.errstate(over="ignore"):
        is_single = (both.astype(np.float32) == both).all()
    allowed = np.abs(both).max(axis=0) * (_LAST_DIGITS_OF_FLOAT32 if is_single else _LAST_DIGITS)
    allowed = np.maximum(allowed, min(_RESIDUE * largest, _LARGEST_RESIDUE))
    return (np.abs(one - other) <= allowed) & (both != np.rint(both)).any(axis=0)


def is_plainer(one: Floats, other: Floats) -> Mask:
    """Where `one` is the likelier original, as 0.3 is beside 0.30000000000000004."""
    plain, other_plain = (np.round(values, 9) == values for values in (one, other))
    return np.where(plain == other_plain, np.abs(one) <= np.abs(other), plain)


def is_symmetric(table: Any) -> bool:
    return _agree(table, table.T)


def is_distance_table(table: Any) -> bool:
    """Symmetric, with a zero diagonal."""
    return _agree(
        table, np.where(np.eye(len(table), dtype=np.bool_), np.zeros_like(table), table.T)
    )


def _agree(table: Any, other: Any) -> bool:
    differs = table != other
    if not differs.any():
        return True
    try:
        values, others = (np.asarray(array, np.float64) for array in (table, other))
    except (TypeError, ValueError, OverflowError):
        return False
    if not np.isfinite([values, others]).all():
        return False
    return bool(is_rounding(values[differs], others[differs], np.abs(values).max()).all())
