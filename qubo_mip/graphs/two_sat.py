"""2-SAT by the strong components of the implication graph."""

import numpy as np

from qubo_mip.core.arrays import Indices, Mask, group_by
from qubo_mip.graphs.strong_components import strong_components


def satisfy(variables: int, left: Indices, right: Indices) -> Mask | None:
    """Values under which each clause "left or right" holds, or None.

    Literal 2i is variable i, and 2i + 1 its negation.
    """
    start, order = group_by(np.concatenate([left ^ 1, right ^ 1]), 2 * variables)
    implied = np.concatenate([right, left])[order]
    component, _ = strong_components(start, implied, np.ones(len(implied), np.bool_), 0)
    plain, negated = component[::2], component[1::2]
    return None if (plain == negated).any() else plain < negated
