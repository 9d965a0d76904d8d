"""The solutions of an integer program in order, from a solver that finds only the best.

Each solution splits the region that it was found in (Lawler). Where only 0-1 variables are left,
a row that excludes one point takes the place of a region for each (Hamacher and Queyranne).
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.search.ceiling import Ceiling


class Region(NamedTuple):
    limits: tuple[tuple[int, float, float], ...] = ()
    """(variable, lower, upper)."""
    excluded: Indices | None = None
    """A point from which the 0-1 variables must differ somewhere."""


class Best(NamedTuple):
    """Of a region."""

    point: Indices | None
    """None if it has nothing below the ceiling."""
    value: Fraction | float


def rank(
    solve: Callable[[Region], Best | None],
    is_binary: Mask,
    ceiling: Callable[[], Ceiling],
    optimum: Best | None,
) -> bool:
    """Have `solve` come upon each solution below the ceiling. False if it gives up, with None."""
    tickets = itertools.count()
    waiting: list[tuple[Fraction | float, int, Region]] = [(-math.inf, next(tickets), Region())]
    while waiting and ceiling().admits(waiting[0][0]):
        region = heapq.heappop(waiting)[2]
        best, optimum = optimum or solve(region), None
        if best is None:
            return False
        if best.point is not None:
            for part in _without(region, best.point, is_binary):
                heapq.heappush(waiting, (best.value, next(tickets), part))
    return True


def _without(region: Region, point: Indices, is_binary: Mask) -> Iterator[Region]:
    limits = region.limits
    if region.excluded is not None:
        k = int(np.argmax((region.excluded != point) & is_binary))
        for own in (region.excluded, point):
            yield Region((*limits, (k, int(own[k]), int(own[k]))), own)
        return
    for k in np.flatnonzero(~is_binary).tolist():
        value = int(point[k])
        yield Region((*limits, (k, -math.inf, value - 1)))
        yield Region((*limits, (k, value + 1, math.inf)))
        limits = (*limits, (k, value, value))
    if is_binary.any():
        yield Region(limits, point)
