"""A solver's search on a program whose first columns are the decisions, kept in a record."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Advice, Callbacks, partial_within
from qubo_mip.mip.margin import SUMMATION_NOISE
from qubo_mip.mip.program import Program
from qubo_mip.mip.solve import cut_at_root, run_search
from qubo_mip.mip.solver_search import SolverSearch
from qubo_mip.search.nodes import Node, NodeBound
from qubo_mip.search.record import ScaledRecord


class RecordedSearch:
    """The program's objective is the record's scaled cost."""

    def __init__(
        self,
        record: ScaledRecord[Bits],
        size: int,
        program: Program,
        callbacks: Callbacks,
        point_of: Callable[[Bits], Floats],
        run: Run,
        node_bound: NodeBound | None = None,
    ) -> None:
        """There are `size` decisions, and `point_of` gives all the columns for them."""
        self._record, self._size, self._point_of = record, size, point_of
        self._node_bound, self._source = node_bound, ""
        self._sent: Bits | None = None
        self._received: Floats | None = None
        if node_bound is not None:
            callbacks = replace(callbacks, node_bound=self._advise)
        error = 0.0 if node_bound is None else node_bound.margin
        step = float(record.step * record.scale)
        self.search = SolverSearch(program, run, callbacks, step, self._receive, error=error)
        if record.incumbent is None and record.primal_bound < math.inf:
            # A little above the record's ceiling, so that the bound reaches that despite its error.
            ceiling = float(record.primal_bound * record.scale)
            self.search.value = (
                ceiling + 2 * self.search.resolution + 4 * SUMMATION_NOISE * abs(ceiling)
            )
        self._send_incumbent()

    def find_solutions(self, solver: str) -> None:
        """For a program that covers only a part of the problem, so that its bounds are no use."""
        self._record.solver = run_search(self.search, solver)

    def bound_root(self, run: Run) -> None:
        """On a share of the search's run; `solve` may follow."""
        self._source, whole, self.search.run = "the LP on highs", self.search.run, run
        with run.phase("bound"):
            cut_at_root(self.search)
        self.search.run = whole

    def finish_from_root(self) -> None:
        """After `bound_root`: on SCIP, unless that has left nothing to search."""
        record, search = self._record, self.search
        self._send_incumbent()
        if not search.exhausted:
            self.solve("scip")
            return
        search.close()
        record.solver, record.stop, record.searched = "highs", Stop.COMPLETED, True

    def solve(self, solver: str) -> None:
        record, search = self._record, self.search
        self._source = f"the MIP on {solver}"
        self._send_incumbent()
        with search.run.phase("search"):
            record.solver = run_search(search, solver)
        record.nodes += search.nodes
        record.stop, record.searched = search.stop, search.stop == Stop.COMPLETED

    def _send_incumbent(self) -> None:
        incumbent = self._record.incumbent
        if incumbent is not None and incumbent is not self._sent:
            self._sent = incumbent
            self.search.offer(self._point_of(incumbent))

    def _receive(self, search: SolverSearch) -> None:
        if search.point is not None and search.point is not self._received:
            self._received = search.point
            self._record.offer(search.point[: self._size].astype(np.int8))
        if self._source:
            self._record.raise_bound(search.bound, self._source)

    def _advise(self, lower: Floats, upper: Floats, warm_start: Any) -> Advice:
        assert self._node_bound is not None
        partial = partial_within(lower[: self._size], upper[: self._size])
        verdict = self._node_bound(Node(partial.copy(), warm_start=warm_start))
        self._send_incumbent()
        if verdict.bound >= self._record.cutoff - self._node_bound.margin:
            return Advice(math.inf)
        return Advice.of(verdict, partial, np.arange(self._size))
