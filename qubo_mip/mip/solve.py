"""The one way to run a search on a solver."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from qubo_mip.core.errors import HaltedError
from qubo_mip.core.result import Stop
from qubo_mip.mip.solver_search import SolverSearch
from qubo_mip.mip.solvers import HIGHS_THEN_SCIP, SOLVERS
from qubo_mip.mip.worker import run_in_worker


class Backend(Protocol):
    """A solver for one search, made as `Backend(search)`."""

    def version(self) -> str: ...

    def solve(self) -> None:
        """Feed solutions and bounds to the search; raise HaltedError if the run stops it."""

    def cancel(self) -> None:
        """Ask `solve` to end; called from another thread."""


def run_search(search: SolverSearch, solver: str) -> str:
    """Carry the search to its end, or as far as the run allows; return the last solver used."""
    program, used = search.program, "highs" if solver == HIGHS_THEN_SCIP else solver
    if (program.lower > program.upper).any() or (program.rows.lower > program.rows.upper).any():
        search.raise_bound(math.inf)
        return used
    if (program.lower == program.upper).all():
        search.offer(program.lower)
        search.raise_bound(math.inf)
        return used

    try:
        if solver == HIGHS_THEN_SCIP:
            highs = SOLVERS[used].load()(search)
            _work(search, used, highs, highs.cut_at_root)
            if search.exhausted:
                return used
            used = "scip"
        backend: Backend = SOLVERS[used].load()(search)
        _work(search, used, backend, backend.solve)
    except HaltedError:
        # With no reason of our own, a limit among the raw solver options has struck.
        search.stop = search.run.stop or (
            Stop.INTERRUPTED if search.is_believed else Stop.COMPLETED
        )
    finally:
        search.close()
    return used


def cut_at_root(search: SolverSearch) -> None:
    """Only the cutting loop on HiGHS. The search stays open, and keeps the cuts that bind."""
    highs = SOLVERS["highs"].load()(search)
    with suppress(HaltedError):
        _work(search, "highs", highs, highs.cut_at_root)


def _work(search: SolverSearch, name: str, backend: Backend, job: Callable[[], None]) -> None:
    search.run.versions[name] = backend.version()
    if not run_in_worker(job, backend.cancel, search.run):
        raise HaltedError
