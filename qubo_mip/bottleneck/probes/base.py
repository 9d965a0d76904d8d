"""What a probe offers, and the choice of one."""

from typing import Protocol

from qubo_mip.bottleneck.bandwidth.problem import BandwidthData
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.core.arrays import Bits
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.linear.structure import LinearSystem


class Probe(Protocol):
    """A search for the solutions within a threshold, which can be paused."""

    finished: bool
    nodes: int

    def advance(self) -> Bits | None:
        """Search for some hundredths of a second, or until a solution turns up."""

    def tighten(self, threshold: float) -> None:
        """Go on with a lower threshold, keeping if possible what has been ruled out."""


def native_probe(record: BottleneckRecord, threshold: float) -> Probe | None:
    """The quickest exact search for the structure; None if the problem is too large for any."""
    from qubo_mip.bottleneck.bandwidth.placing import PlacingProbe
    from qubo_mip.bottleneck.probes.assignment import AssignmentProbe, has_room
    from qubo_mip.bottleneck.probes.conflicts import ConflictProbe
    from qubo_mip.bottleneck.probes.knapsack import KnapsackProbe

    problem, structure = record.problem, record.structure
    if isinstance(problem, BandwidthData):
        return PlacingProbe(problem, threshold)
    if isinstance(structure, Assignment):
        if has_room(structure.order, structure.width):
            return AssignmentProbe(problem, threshold)
        if not problem.has_few_conflicts_above(record.dual_bound):
            return None
    if isinstance(structure, LinearSystem) and structure.covering_row() is not None:
        return KnapsackProbe(problem, threshold)
    return ConflictProbe(problem, threshold, record.run)
