"""A built model in its own formulation on a solver, with its family's bound as a callback."""

from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.run import Run
from qubo_mip.mip.built_record import BuiltModelRecord
from qubo_mip.mip.callbacks import Advice, Callbacks, partial_within
from qubo_mip.mip.model_search import offer_completed
from qubo_mip.mip.user_model import search_on_solver
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.recognition.side_rows import Additions
from qubo_mip.search.nodes import Node
from qubo_mip.structures.guide import Guide, Host
from qubo_mip.structures.problem import StructureData

_NODES_PER_COMPLETION = 20


def solve_with_callbacks(record: BuiltModelRecord, additions: Additions) -> None:
    run, solver = record.run, record.run.options.solver or "scip"
    record.method, record.formulation = "lagrangian", record.origin.formulation
    record.solver = solver
    host = _ModelHost(record, additions)
    with run.phase("root"):
        host.open()
    if not (record.done or run.stop):
        # Where the bound sees the whole model, nodes are worth more than SCIP's work at each.
        guidance = Callbacks(node_bound=host.advise, replace_solver_tools=additions.is_exact)
        search_on_solver(record, solver, guidance)


def _guide_for(problem: StructureData, host: Host, run: Run) -> Guide:
    from qubo_mip.bottleneck import guide as for_bottlenecks
    from qubo_mip.conflicts import guide as for_conflicts
    from qubo_mip.quadratic import guide as for_sums

    if isinstance(problem, ConflictData):
        return for_conflicts.LagrangianGuide(problem, host, run)
    if isinstance(problem, QuadraticData):
        return for_sums.LagrangianGuide(problem, host, run)
    assert isinstance(problem, BottleneckData)
    return for_bottlenecks.ThresholdGuide(problem, host, run)


class _ModelHost:
    def __init__(self, record: BuiltModelRecord, additions: Additions) -> None:
        assert record.decisions is not None
        self._record, self._decisions = record, record.decisions
        self._problem, self._shift = additions.problem, additions.shift
        self._guide = _guide_for(self._problem, self, record.run.quiet())
        self._tried: set[bytes] = set()
        self._nodes = 0

    def open(self) -> None:
        scout = self._guide.open()
        if scout.incumbent is not None:
            self.offer(scout.incumbent)
        self._record.claim_value(scout.lower + self._shift, "the bound of the model's problem")

    @property
    def ceiling(self) -> Fraction | float:
        return self._record.upper - self._shift

    def offer(self, x: Bits) -> None:
        record, problem = self._record, self._problem
        if problem.fault(x) is not None or problem.value(x) >= self.ceiling:
            return
        if not record.has_own_columns:
            point = np.zeros(record.program.width)
            point[self._decisions] = x
            record.offer(point)
        # A solver finds the added variables' values, which is too slow to do for every point.
        elif (
            x.tobytes() not in self._tried
            and len(self._tried) <= 2 + self._nodes // _NODES_PER_COMPLETION
        ):
            self._tried.add(x.tobytes())
            offer_completed(record, self._decisions, x.astype(np.float64), record.run.share(0.1))

    def advise(self, lower: Floats, upper: Floats, warm_start: Any) -> Advice:
        form, decisions = self._record.searched_form, self._decisions
        partial = partial_within(form.original(lower)[decisions], form.original(upper)[decisions])
        self._nodes += 1
        verdict = self._guide(Node(partial.copy(), warm_start=warm_start))
        return Advice.of(verdict, partial, decisions)
