"""Sorting inside kernels."""

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.kernels import kernel

_RUN = 24


@kernel
def sort_by(order: Indices, key: Floats) -> None:
    """Sort indices by their keys, in place, and fastest when they are nearly sorted already.

    numba's own sort takes seconds to compile, and cannot use an earlier order.
    """
    size = len(order)
    for k in range(1, size):
        index, place, floor = order[k], k, k - k % _RUN
        while place > floor and key[order[place - 1]] > key[index]:
            order[place], place = order[place - 1], place - 1
        order[place] = index
    spare, width = np.empty(size, np.int64), _RUN
    while width < size:
        for middle in range(width, size, 2 * width):
            # Only the entries of the left run that lie above the right run's first must move.
            place, end = middle, min(middle + width, size)
            while place > middle - width and key[order[place - 1]] > key[order[middle]]:
                place -= 1
                spare[place] = order[place]
            left, right = place, middle
            while left < middle:
                if right < end and key[order[right]] < key[spare[left]]:
                    order[place], right = order[right], right + 1
                else:
                    order[place], left = spare[left], left + 1
                place += 1
        width *= 2
