"""The relaxations of the ordinary searches, each asked for a reason and a branching."""

from functools import partial as bound_to
from typing import Any

import numpy as np

from qubo_mip.certificates.cycle_lp import CycleLp
from qubo_mip.certificates.node_bound import Relaxed
from qubo_mip.certificates.program import WholeProgram
from qubo_mip.certificates.reasons import Reason
from qubo_mip.certificates.record import CertifyingRecord
from qubo_mip.certificates.semidefinite_reason import SemidefiniteReasons
from qubo_mip.constrained import node_bound as under_rows
from qubo_mip.constrained.incumbents import Incumbents
from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.relaxation import NodeRelaxations, frame_for
from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.qubo.bounds import semidefinite_node
from qubo_mip.semidefinite.relaxation import Relaxation

_NO_EXCLUSIONS = np.empty((0, 2), np.int64), np.empty(0, np.int64)
_LOSS_OF_A_LEAF, _LOSS_OF_AN_INNER_NODE = 0.5, 0.002
"""As shares of the distance between the bound and the least that would prune."""
_LP_NOISE = 1e-12


class LpRelaxer:
    """It serves one thread."""

    def __init__(self, program: WholeProgram, record: CertifyingRecord) -> None:
        self._lp, self.run = CycleLp(program, record), record.run
        self.margin = _LP_NOISE * float(int(program.objective.magnitudes.sum()) * record.scale)

    def __call__(self, partial: Bits, warm_start: None, is_root: bool) -> Relaxed:
        reason = self._lp.reason(partial, self.run, is_root)
        return Relaxed(reason, lambda: (*self._lp.branching(partial), None))


class _SemidefiniteRelaxer:
    def __init__(self, program: WholeProgram, record: CertifyingRecord) -> None:
        self._record, self._reasons = record, SemidefiniteReasons(program)

    def _reason(self, relaxation: Relaxation, exclusions: tuple[Indices, Indices]) -> Reason | None:
        if relaxation.bound == np.inf:
            return self._reasons.contradiction(relaxation)
        record = self._record
        excess = relaxation.bound - record.cutoff + 0.01 * float(record.scale)
        loss = excess * _LOSS_OF_A_LEAF if excess > 0 else -excess * _LOSS_OF_AN_INNER_NODE
        if excess <= 0 and record.incumbent is None:
            loss = min(loss, float(record.scale))
        return self._reasons.reason(relaxation, exclusions, loss)


class QuboRelaxer(_SemidefiniteRelaxer):
    def __init__(self, program: WholeProgram, record: CertifyingRecord) -> None:
        super().__init__(program, record)
        self._bound = semidefinite_node.SemidefiniteBound(record, record.run)
        self.margin = 2 * self._bound.margin

    def __call__(self, partial: Bits, warm_start: Any, is_root: bool) -> Relaxed:
        relaxation = self._bound.converged(partial, warm_start, is_root)
        branching = bound_to(semidefinite_node.branching, relaxation, partial)
        return Relaxed(self._reason(relaxation, _NO_EXCLUSIONS), branching)


class RowsRelaxer(_SemidefiniteRelaxer):
    """It is also the `Client` of the semidefinite bound under rows."""

    def __init__(
        self, program: WholeProgram, record: CertifyingRecord, incumbents: Incumbents
    ) -> None:
        super().__init__(program, record)
        self._incumbents, run = incumbents, record.run
        floats = BinaryProgram(program.objective, program.float_rows(), _NO_EXCLUSIONS[0])
        frame, random = frame_for(floats, record.incumbent), np.random.default_rng(run.options.seed)
        relaxations = NodeRelaxations(floats, frame, random)
        self._bound = under_rows.SemidefiniteBound(floats, relaxations, self, run, None)
        self.margin = 2 * self._bound.margin

    def __call__(self, partial: Bits, warm_start: Any, is_root: bool) -> Relaxed:
        exclusions = self._record.implications.exclusions(partial)
        relaxation = self._bound.converged(partial, exclusions[0], warm_start, is_root)
        branching = bound_to(self._bound.branching, relaxation, partial)
        return Relaxed(self._reason(relaxation, exclusions), branching)

    @property
    def cutoff(self) -> float:
        return self._record.cutoff

    def finish(self, partial: Bits) -> None:
        return None

    def suggest(self, relaxed: Floats) -> None:
        self._incumbents.suggest(relaxed)

    def bound_root(self, bound: float) -> bool:
        self._record.raise_bound(bound, "the semidefinite bound")
        return False
