"""2-SAT by the strong components of the implication graph."""

from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.graphs.strong_components import implied_components


def satisfy(variables: int, left: Indices, right: Indices) -> Mask | None:
    """Values under which each clause "left or right" holds, or None.

    Literal 2i is variable i, and 2i + 1 its negation.
    """
    component, _ = implied_components(2 * variables, left, right, 0)
    plain, negated = component[::2], component[1::2]
    return None if (plain == negated).any() else plain < negated
