"""LOCAL2 and the expectation heuristic of Palubeckis's survey (1990)."""

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.run import Run
from qubo_mip.qubo.baselines.local_search import descend
from qubo_mip.qubo.heuristics.landscape import Landscape

_LEAST_GAIN = 1e-9


def local2(landscape: Landscape, x: Bits, run: Run) -> Bits:
    """Take the first flip of one variable that helps, and otherwise the first of two."""
    terms = landscape.pairs.tocoo()
    while not run.stop:
        x = descend(landscape, x, run, pivot="c2")
        gain, step = landscape.gains(x), 1 - 2 * x
        # Where no single flip helps, only two neighbours can.
        both = gain[terms.row] + gain[terms.col] + step[terms.row] * step[terms.col] * terms.data
        helpful = np.flatnonzero(both < -_LEAST_GAIN)
        if len(helpful) == 0:
            break
        x[[terms.row[helpful[0]], terms.col[helpful[0]]]] ^= 1
    return x


def by_expectation(landscape: Landscape, run: Run) -> Bits:
    """No worse than the mean over the points with k ones, for the best k."""
    size, pairs, slope = landscape.size, landscape.pairs, landscape.linear.copy()
    x = np.zeros(size, np.int8)
    row_sum = pairs.sum(axis=1)
    ones = np.arange(size + 1)
    means = ones / size * (slope.sum() + (ones - 1) / max(size - 1, 1) * row_sum.sum() / 2)
    count = int(means.argmin())
    for chosen in range(count):
        if run.stop:
            break
        more, others = count - chosen - 1, size - chosen - 1
        # The chances of one given other variable, and of two, to be chosen later.
        one = more / max(others, 1)
        two = one * (more - 1) / max(others - 1, 1)
        i = np.argmin(np.where(x == 0, (1 - one) * slope + (one - two) * row_sum, np.inf))
        entries, x[i] = slice(*pairs.indptr[i : i + 2]), 1
        slope[pairs.indices[entries]] += pairs.data[entries]
        row_sum[pairs.indices[entries]] -= pairs.data[entries]
    return x
