"""Under side rows: the quick probe of the bare structure, in turns with one that knows the rows."""

from qubo_mip.bottleneck.probes.base import Probe, native_probe
from qubo_mip.bottleneck.probes.conflicts import ConflictProbe
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.core.arrays import Bits

_MOST_REFUSALS_A_TURN = 300
_MOST_TURNS_APART = 8


def probe_for(record: BottleneckRecord, threshold: float) -> Probe | None:
    if record.structure.side_rows() is None:
        return native_probe(record, threshold)
    return _TwoProbes(record, threshold)


class _TwoProbes:
    """The bare one lists solutions until one meets the rows. That is quick if they hardly bind."""

    def __init__(self, record: BottleneckRecord, threshold: float) -> None:
        problem, self._structure = record.problem, record.structure
        self._aware = ConflictProbe(problem, threshold, record.run)
        bare = problem.over(self._structure.without_side_rows())
        probe = native_probe(BottleneckRecord(bare, record.run.quiet()), threshold)
        self._bare = None if isinstance(probe, ConflictProbe) else probe
        # For a knapsack the bare probe skips the supersets of a solution. A side row with a
        # negative entry may need one of those.
        rows = self._structure.side_rows()
        assert rows is not None
        self._lists_enough = (
            self._structure.cardinality is not None or (rows.matrix.data >= 0).all()
        )
        self.finished, self.nodes, self._turn, self._is_flooded = False, 0, 0, False

    def tighten(self, threshold: float) -> None:
        self._aware.tighten(threshold)
        if self._bare is not None:
            self._bare.tighten(threshold)

    def advance(self) -> Bits | None:
        self._turn += 1
        is_rare_turn = self._turn % _MOST_TURNS_APART == 0
        if self._bare is not None and is_rare_turn == self._is_flooded:
            return self._advance_bare(self._bare)
        x = self._aware.advance()
        self._count(self._aware)
        return x

    def _advance_bare(self, bare: Probe) -> Bits | None:
        self._is_flooded = False
        for _ in range(_MOST_REFUSALS_A_TURN):
            x = bare.advance()
            self._count(bare)
            if x is None or self._structure.fault(x) is None:
                return x
            if not self._lists_enough:
                self._bare, self.finished = None, False
            if self.finished or self._bare is None:
                return None
        self._is_flooded = True
        return None

    def _count(self, probe: Probe) -> None:
        self.finished, self.nodes, probe.nodes = probe.finished, self.nodes + probe.nodes, 0
