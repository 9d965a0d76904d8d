"""Finding solutions: a first one, better ones, and those that a relaxation suggests."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from qubo_mip.constrained.heuristics.search import LocalSearch
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.run import Run
from qubo_mip.mip.guard import has_plain_entries
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch

_OPENING_SHARE, _SOLVER_SHARE = 0.3, 0.5
_STEPS = 6
_LEAST_PATIENCE, _MOST_PATIENCE = 6, 500
_LONGEST_OPENING = 6
"""In times of the patience."""
_ENTRIES_PER_WORK = 1500
"""Of a semidefinite matrix. It gives the heuristics about a tenth of the time."""


class Incumbents:
    """Work is counted in the units of `LocalSearch`, which are about milliseconds."""

    def __init__(self, record: ProgramRecord) -> None:
        self._record, self._run, self._lock = record, record.run, threading.Lock()
        self._known: Bits | None = None
        self.patience = min(max(record.program.size // 4, _LEAST_PATIENCE), _MOST_PATIENCE)

    @cached_property
    def _search(self) -> LocalSearch:
        return LocalSearch(self._record.program, self._record.offer, self._run)

    def open(self) -> None:
        """A good solution before any bound. If the local search finds none, a solver tries."""
        record = self._record
        self.improve(self.patience, self._run.share(_OPENING_SHARE), _LONGEST_OPENING)
        if record.primal_bound == math.inf and self._run.options.heuristics and not self._run.stop:
            with self._run.phase("heuristic"):
                point, is_refuted = any_point(record.program.linked_rows, self._run)
            if point is not None:
                record.offer(point[: record.program.size].astype(np.int8))
                self.improve(self.patience, self._run.share(_OPENING_SHARE), _LONGEST_OPENING)
            elif is_refuted:
                record.claim(math.inf, "the search of highs")

    def improve(self, patience: float, run: Run, longest: float = math.inf) -> None:
        """Until so much work has brought nothing, or `longest` times as much has been done."""
        record = self._record
        with self._turn() as search:
            if search is not None:
                begun = search.work
                while not (run.stop or record.done) and search.work - begun < longest * patience:
                    idle = min(search.idle_work, search.work - begun)
                    if record.primal_bound < math.inf and idle >= patience:
                        break
                    search.advance(self.patience // _STEPS)

    def suggest(self, relaxed: Floats, work: int | None = None) -> None:
        """Round the point, and then go on with the restarts: by default, as suits a matrix."""
        if work is None:
            work = int(((relaxed > 0) & (relaxed < 1)).sum()) ** 2 // _ENTRIES_PER_WORK
        with self._turn() as search:
            if search is not None:
                search.round(relaxed)
                search.advance(work)

    def cross_examine(self) -> None:
        """Walk from an incumbent that another search found, since a solver can be wrong."""
        with self._turn():
            pass

    @contextmanager
    def _turn(self) -> Iterator[LocalSearch | None]:
        """The search, once it has walked from any new incumbent. None if it is off or busy."""
        if not (self._run.options.heuristics and self._lock.acquire(blocking=False)):
            yield None
            return
        try:
            with self._run.phase("heuristic"):
                if self._record.incumbent is not self._known and self._record.incumbent is not None:
                    self._search.improve(self._record.incumbent)
                yield self._search
                self._known = self._record.incumbent
        finally:
            self._lock.release()


def any_point(rows: Rows, run: Run) -> tuple[Floats | None, bool]:
    """A 0-1 point from a solver, and whether it is beyond doubt that there is none."""
    search = SolverSearch(
        Program.binary(np.zeros(rows.width), rows), run.share(_SOLVER_SHARE).quiet()
    )
    run_search(search, "highs")
    is_refuted = search.point is None and search.bound == math.inf
    return search.point, is_refuted and has_plain_entries(rows)
