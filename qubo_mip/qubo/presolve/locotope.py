"""Locotope tightening (Tavares 4.4).

At a local minimum, low_i x_i <= slope_i(x) <= high_i (1 - x_i) for any limits on the slope. LPs
over these rows tighten the limits, and a slope of one sign fixes its variable.
"""

import math
from contextlib import suppress

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from qubo_mip.core.arrays import FREE, Floats
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from qubo_mip.mip.relaxation import LinearRelaxation
from qubo_mip.qubo.presolve.reduction import Reduction

_MOST_ROUNDS = 20
_LEAST_TIGHTENING = 1e-3
_ROUNDING_ERROR = 1e-12


def by_locotope(reduction: Reduction, run: Run) -> Reduction:
    """It fixes only what all local minima share, so the relations need no care."""
    f = reduction.rest
    linear, quadratic = f.normalised.floats()
    upper = csr_array((quadratic, (f.first, f.second)), shape=(f.size, f.size))
    pairs = csr_array(upper + upper.T)
    doubt = _ROUNDING_ERROR * (np.abs(linear) + abs(pairs).sum(axis=1))
    low = linear + pairs.minimum(0).sum(axis=1) - doubt
    high = linear + pairs.maximum(0).sum(axis=1) + doubt
    with suppress(HaltedError):
        for _ in range(_MOST_ROUNDS):
            width = math.fsum(high - low)
            lp = LinearRelaxation(f.size, run)
            lp.add(_locotope(linear, pairs, low, high, doubt))
            for i in range(f.size):
                slope = pairs[[i]].toarray()[0]
                low[i] = max(low[i], linear[i] + lp.minimise(slope) - doubt[i])
                high[i] = min(high[i], linear[i] - lp.minimise(-slope) + doubt[i])
            settled = (low > 0).any() or (high < 0).any()
            if settled or math.fsum(high - low) >= (1 - _LEAST_TIGHTENING) * width:
                break
    return reduction.fixing(np.select([low > 0, high < 0], [0, 1], FREE).astype(np.int8))


def _locotope(linear: Floats, pairs: csr_array, low: Floats, high: Floats, doubt: Floats) -> Rows:
    matrix = vstack([diags_array(low) - pairs, diags_array(high) + pairs], format="csr")
    limits = np.concatenate([linear + doubt, high - linear + doubt])
    return Rows(matrix, np.full(len(limits), -np.inf), limits)
