"""GREEDY of Palubeckis's survey (1990)."""

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.run import Run
from qubo_mip.qubo.heuristics.landscape import Landscape


def greedy(landscape: Landscape, run: Run) -> Bits:
    """From nothing, add the best variable while one helps, and otherwise the best pair."""
    x = np.zeros(landscape.size, np.int8)
    gain = landscape.linear.copy()
    pairs = landscape.pairs
    terms = pairs.tocoo()
    while not run.stop:
        chosen = [int(gain.argmin())]
        if gain[chosen[0]] >= 0 and terms.nnz:
            best = np.argmin(gain[terms.row] + gain[terms.col] + terms.data)
            chosen = [terms.row[best], terms.col[best]]
        if gain[chosen].sum() + (pairs[chosen[0], chosen[1]] if len(chosen) == 2 else 0) >= 0:
            break
        for i in chosen:
            entries = slice(*pairs.indptr[i : i + 2])
            x[i], gain[i] = 1, np.inf
            gain[pairs.indices[entries]] += pairs.data[entries]
    return x
