"""Checks of the parameters that generators share."""

from qubo_mip.core.errors import InputError
from qubo_mip.core.options import check_whole

LARGEST_DENSE = 10_000
LARGEST_SPARSE = 20_000_000


def check_share(name: str, value: object) -> None:
    if not isinstance(value, int | float) or not 0 <= value <= 1:
        raise InputError(f"{name} must be a number from 0 to 1, not {value!r}")


def check_range(name: str, low: int, high: int) -> None:
    check_whole(f"the lowest {name}", low, -(10**9), 10**9)
    check_whole(f"the highest {name}", high, low, 10**9)
