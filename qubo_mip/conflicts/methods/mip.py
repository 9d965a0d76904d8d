"""The methods that run a solver's branch and bound."""

from dataclasses import replace

import numpy as np

from qubo_mip.conflicts.bounds.lagrangian import Lagrangian
from qubo_mip.conflicts.bounds.matroid import MatroidRelaxation
from qubo_mip.conflicts.bounds.node import LagrangianNodeBound
from qubo_mip.conflicts.formulations import formulate
from qubo_mip.conflicts.ledger import Ledger
from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.graphs.adjacency import edges_within, simple_graph
from qubo_mip.mip.callbacks import NodeBound
from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.program import Program
from qubo_mip.mip.solvers import RELAY
from qubo_mip.structures.model_search import solve_whole


class Mip:
    """The compiled model of what the ledger has left, to be searched under any further fixings."""

    def __init__(self, ledger: Ledger, formulation: str | None) -> None:
        self._ledger, problem = ledger, ledger.problem
        self.formulation = formulation or list(problem.family.formulations)[-1]
        # The solver needs the incumbent as its start, so no fixing may exclude it.
        agreed = ledger.x is None or ledger.partial == ledger.x
        self.partial = np.where(agreed, ledger.partial, FREE).astype(np.int8)
        graph = simple_graph(len(self.partial), *edges_within(ledger.graph, self.partial != 0))
        with ledger.run.phase("model"):
            self.formulated = formulate(
                problem,
                self.formulation,
                range(len(self.partial)),
                ledger.cost,
                graph,
                separated=True,
            )
            self.program = compile_model(self.formulated.model).program

    def under(self, partial: Bits) -> Program:
        lower, upper = self.program.lower.copy(), self.program.upper.copy()
        lower[: len(partial)], upper[: len(partial)] = partial == 1, partial != 0
        return replace(self.program, lower=lower, upper=upper)

    def solve(self, solver: str, node_bound: NodeBound | None = None) -> None:
        self._ledger.formulation = self.formulation
        callbacks = replace(self.formulated.callbacks, node_bound=node_bound)
        formulated = replace(self.formulated, callbacks=callbacks)
        solve_whole(self._ledger, formulated, self.under(self.partial), solver)


def solve_by_mip(ledger: Ledger) -> None:
    options = ledger.run.options
    mip = Mip(ledger, options.formulation)
    mip.solve(options.solver or (RELAY if mip.formulated.callbacks.lazy else "highs"))


def solve_with_lagrangian(ledger: Ledger) -> None:
    _solve_with(ledger, Lagrangian.of_cliques(ledger))


def solve_with_matroid(ledger: Ledger) -> None:
    _solve_with(ledger, MatroidRelaxation(ledger))


def _solve_with(ledger: Ledger, relaxation: Lagrangian) -> None:
    options = ledger.run.options
    mip = Mip(ledger, options.formulation)
    mip.solve(options.solver or "scip", LagrangianNodeBound(relaxation, mip.formulated.point))
