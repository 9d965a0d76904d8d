"""The methods that run a solver's branch and bound."""

from dataclasses import replace

import numpy as np

from qubo_mip.conflicts.bounds.lagrangian import Lagrangian
from qubo_mip.conflicts.bounds.matroid import MatroidRelaxation
from qubo_mip.conflicts.branching import LagrangianCallback
from qubo_mip.conflicts.formulations import formulate
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import edges_within, simple_graph
from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.program import Program
from qubo_mip.mip.recorded import RecordedSearch
from qubo_mip.mip.solvers import HIGHS_THEN_SCIP
from qubo_mip.search.nodes import NodeBound


class Mip:
    """The compiled model of what the record has left, to be searched under any further fixings."""

    def __init__(self, record: ConflictRecord, formulation: str | None) -> None:
        self._record, problem = record, record.problem
        self.formulation = formulation or list(problem.family.formulations)[-1]
        # The solver needs the incumbent as its start, so no fixing may exclude it.
        agreed = record.incumbent is None or record.partial == record.incumbent
        self.partial = np.where(agreed, record.partial, FREE).astype(np.int8)
        graph = simple_graph(len(self.partial), *edges_within(record.graph, self.partial != 0))
        with record.run.phase("model"):
            self.formulated = formulate(
                problem,
                self.formulation,
                range(len(self.partial)),
                record.costs,
                graph,
                separated=True,
            )
            self.program = compile_model(self.formulated.model).program

    def under(self, partial: Bits) -> Program:
        lower, upper = self.program.lower.copy(), self.program.upper.copy()
        lower[: len(partial)], upper[: len(partial)] = partial == 1, partial != 0
        return replace(self.program, lower=lower, upper=upper)

    def search(
        self, partial: Bits, run: Run, node_bound: NodeBound | None = None
    ) -> RecordedSearch:
        formulated, program = self.formulated, self.under(partial)
        return RecordedSearch(
            self._record,
            len(partial),
            program,
            formulated.callbacks,
            formulated.point,
            run,
            node_bound,
        )

    def solve(self, solver: str, node_bound: NodeBound | None = None) -> None:
        self._record.formulation = self.formulation
        self.search(self.partial, self._record.run, node_bound).solve(solver)


def solve_by_mip(record: ConflictRecord) -> None:
    options = record.run.options
    mip = Mip(record, options.formulation)
    mip.solve(options.solver or (HIGHS_THEN_SCIP if mip.formulated.callbacks.lazy else "highs"))


def solve_with_lagrangian(record: ConflictRecord) -> None:
    _solve_with(record, Lagrangian.of_cliques(record))


def solve_with_matroid(record: ConflictRecord) -> None:
    _solve_with(record, MatroidRelaxation(record))


def _solve_with(record: ConflictRecord, relaxation: Lagrangian) -> None:
    options = record.run.options
    mip = Mip(record, options.formulation)
    mip.solve(options.solver or "scip", LagrangianCallback(relaxation))
