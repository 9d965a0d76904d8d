"""What the search of a subtree is told, and what it tells."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from qubo_mip.core.arrays import Bits
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.search.nodes import Node

WORK_OF_A_CALL = 10_000_000
"""About 50 ms."""


class Limits(NamedTuple):
    threshold: float
    """Only what may cost less is searched."""
    step: float
    """A solution lowers the threshold to its own cost less this."""
    work: int


class Outcome(NamedTuple):
    solution: Bits | None
    """The last one found below the threshold."""
    threshold: float
    """Up to rounding, no solution outside the open nodes costs less."""
    open_nodes: Sequence[Node]
    nodes: int
    work: int


def searched(record: QuadraticRecord, search: Callable[[Limits], Outcome]) -> Outcome:
    """Offer the solution, and make the threshold a safe bound.

    It stays below the cutoff only if rounding hides whether a solution is better, or if the record
    collects them all.
    """
    step = 0.0 if record.collector else max(0.0, float(record.scale) * 0.98 - 2 * record.noise)
    outcome = search(Limits(record.cutoff + 2 * record.noise, step, WORK_OF_A_CALL))
    if outcome.solution is not None:
        record.offer(outcome.solution)
    return outcome._replace(threshold=outcome.threshold - record.noise)
