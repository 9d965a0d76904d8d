"""The probe just below the incumbent, whose end is the proof, as a tree."""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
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
from qubo_mip.search.saved import SavedTree
from qubo_mip.search.tree import Tree

SOURCE = "an exhaustive search"
_NAME = "probe"
_NO_DOMAIN = np.empty(0)

_KERNEL_PROBES: dict[str, Callable[..., Descent]] = {
    "assignment": AssignmentProbe,
    "knapsack": KnapsackProbe,
    "placing": PlacingProbe,
}


class Proof:
    """`exists` is false if the problem is too large for any probe."""

    def __init__(self, record: BottleneckRecord) -> None:
        self._record = record
        self._tree: Tree | None = None
        self._begin()

    @property
    def exists(self) -> bool:
        return self._tree is not None

    def advance(self, slices: float) -> None:
        if self._record.improving < self._begins_anew_below:
            self._begin()
        if self._tree is not None:
            self._tree.advance(1, until=self._node_bound.after(slices))

    def going_on(self) -> AbstractContextManager[None]:
        return nullcontext() if self._tree is None else self._tree.going_on()

    def _begin(self) -> None:
        record, self._begins_anew_below = self._record, -math.inf
        if (saved := saved_tree(record, _NAME)) is not None:
            self._plant(_ProbeBound(record, saved.state), saved, _NAME)
        elif (probe := probe_for(record, record.improving)) is None:
            return
        elif (division := _division(probe, record)) is not None:
            self._plant(_ProbeBound(record, division[0]), Node(division[1]), _NAME)
        else:
            self._plant(_Undivided(record, probe), Node(_NO_DOMAIN), None)
            # This probe starts afresh at each lower threshold anyway, and may be divisible there.
            if isinstance(probe, ConflictProbe):
                self._begins_anew_below = record.improving

    def _plant(self, node_bound: DescentBound, start: Node | SavedTree, name: str | None) -> None:
        record, self._node_bound = self._record, node_bound
        run = record.run.on(1) if name is None else record.run
        self._tree = Tree(record, node_bound, start, run, None, name, SOURCE)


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
        if self._kind == "backtracking":
            return BacktrackingProbe(record.problem, limit, record.run)
        return _KERNEL_PROBES[self._kind](record.problem, limit)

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
