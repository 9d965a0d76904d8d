"""The methods that run a solver's branch and bound."""

import math
from dataclasses import replace

import numpy as np

from qubo_mip.conflicts.bounds.lagrangian import Lagrangian
from qubo_mip.conflicts.bounds.matroid import MatroidRelaxation
from qubo_mip.conflicts.bounds.node import LagrangianNodeBound
from qubo_mip.conflicts.formulations import formulate
from qubo_mip.conflicts.ledger import Ledger
from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import edges_within, simple_graph
from qubo_mip.mip.callbacks import NodeBound
from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.search import Search
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solvers import RELAY


class Mip:
    """The compiled model of what the ledger has left, to be searched under any further fixings."""

    def __init__(self, ledger: Ledger, formulation: str | None) -> None:
        self._ledger, problem = ledger, ledger.problem
        self.formulation = formulation or list(problem._family.formulations)[-1]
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

    def search(self, partial: Bits, run: Run, node_bound: NodeBound | None = None) -> Search:
        """A search whose solutions go to the ledger."""
        ledger, size = self._ledger, len(partial)
        lower, upper = self.program.lower.copy(), self.program.upper.copy()
        lower[:size], upper[:size] = partial == 1, partial != 0
        program = replace(self.program, lower=lower, upper=upper)

        def record(search: Search) -> None:
            if search.point is not None:
                ledger.offer(search.point[:size].astype(np.int8))
            if partial is self.partial:
                ledger.raise_bound(search.bound, f"the MIP {self.formulation}")

        callbacks = replace(self.formulated.callbacks, node_bound=node_bound)
        search = Search(program, run, callbacks, float(ledger.step), record)
        if ledger.x is not None:
            search.offer(self.formulated.point(ledger.x))
        return search

    def solve(self, solver: str, node_bound: NodeBound | None = None) -> None:
        ledger = self._ledger
        ledger.formulation = self.formulation
        search = self.search(self.partial, ledger.run, node_bound)
        with ledger.run.phase("search"):
            ledger.solver = run_search(search, solver)
        ledger.nodes, ledger.stop = ledger.nodes + search.nodes, search.stop
        if search.stop == Stop.COMPLETED and ledger.x is not None and search.bound > -math.inf:
            ledger.proof = ledger.proof or "the MIP"  # up to the margin that the bound shows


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
