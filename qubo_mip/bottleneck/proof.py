"""The probe just below the incumbent, whose end is the proof, as a tree."""

from collections.abc import Callable, Sequence
from typing import Self

import numpy as np

from qubo_mip.bottleneck.bandwidth.placing import PlacingProbe
from qubo_mip.bottleneck.probes.assignment import AssignmentProbe
from qubo_mip.bottleneck.probes.base import Probe
from qubo_mip.bottleneck.probes.conflicts import BacktrackingProbe, ConflictProbe
from qubo_mip.bottleneck.probes.knapsack import KnapsackProbe
from qubo_mip.bottleneck.probes.side_rows import probe_for
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.search.descent import Descent, DescentBound
from qubo_mip.search.nodes import Domain, Node
from qubo_mip.search.resuming import saved_tree
from qubo_mip.search.tree import Tree

SOURCE = "an exhaustive search"
_NAME = "probe"
_NO_DOMAIN = np.empty(0)

_DIVISIBLE: dict[str, Callable[..., Descent]] = {
    "assignment": AssignmentProbe,
    "knapsack": KnapsackProbe,
    "placing": PlacingProbe,
    "backtracking": BacktrackingProbe,
}


class Proof:
    def __init__(self, tree: Tree, node_bound: DescentBound) -> None:
        self.tree, self._node_bound = tree, node_bound

    @classmethod
    def of(cls, record: BottleneckRecord) -> "Proof | None":
        """None if the problem is too large for any probe."""
        node_bound: DescentBound
        if (saved := saved_tree(record, _NAME)) is not None:
            node_bound = _ProbeBound(record, saved.state)
            return cls(Tree(record, node_bound, saved, record.run, None, _NAME, SOURCE), node_bound)
        if (probe := probe_for(record, record.improving)) is None:
            return None
        if (division := _division(probe, record)) is None:
            node_bound, root = _Undivided(record, probe), Node(_NO_DOMAIN)
            return cls(
                Tree(record, node_bound, root, record.run.on(1), None, None, SOURCE), node_bound
            )
        node_bound, root = _ProbeBound(record, division[0]), Node(division[1])
        return cls(Tree(record, node_bound, root, record.run, None, _NAME, SOURCE), node_bound)

    def advance(self, slices: float) -> None:
        self.tree.advance(1, until=self._node_bound.after(slices))


def _division(probe: Probe, record: BottleneckRecord) -> tuple[str, Domain] | None:
    """The kind of probe that can share out this search, and the domain of all its solutions."""
    whole: Domain | None
    if isinstance(probe, AssignmentProbe) and probe.is_divisible:
        return "assignment", probe.whole()
    if isinstance(probe, KnapsackProbe):
        return "knapsack", np.full(record.structure.size, FREE, np.int8)
    if isinstance(probe, PlacingProbe) and (whole := probe.whole(record.dual_bound)) is not None:
        return "placing", whole
    if isinstance(probe, ConflictProbe) and (whole := probe.whole()) is not None:
        return "backtracking", whole
    return None


class _ProbeBound(DescentBound):
    _record: BottleneckRecord

    def __init__(self, record: BottleneckRecord, kind: str) -> None:
        super().__init__(record)
        self._kind = kind

    def limit(self) -> float:
        return self._record.improving

    def descent(self, limit: float) -> Descent:
        record = self._record
        run = [record.run] * (self._kind == "backtracking")
        return _DIVISIBLE[self._kind](record.problem, limit, *run)

    def state(self) -> str:
        return self._kind

    @classmethod
    def restored(cls, record: BottleneckRecord, state: str) -> Self:
        return cls(record, state)


class _Undivided(DescentBound):
    """The tree has one node, which stays open while its one probe goes on."""

    _record: BottleneckRecord

    def __init__(self, record: BottleneckRecord, probe: Probe) -> None:
        super().__init__(record)
        self._probe, self._threshold, self.nodes = probe, record.improving, 0

    def limit(self) -> float:
        return self._record.improving

    def descent(self, limit: float) -> Self:
        if limit < self._threshold:
            self.tighten(limit)
        return self

    @property
    def finished(self) -> bool:
        return self._probe.finished

    def advance(self) -> Bits | None:
        x = self._probe.advance()
        self.nodes, self._probe.nodes = self.nodes + self._probe.nodes, 0
        return x

    def tighten(self, limit: float) -> None:
        self._probe.tighten(limit)

    def move_to(self, domain: Domain) -> None:
        pass

    def remainder(self) -> Sequence[Domain]:
        return [_NO_DOMAIN]
