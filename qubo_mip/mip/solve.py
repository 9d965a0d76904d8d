"""The one way to run a search on a solver."""

import math
from typing import Protocol

from qubo_mip.core.errors import HaltedError
from qubo_mip.core.result import Stop
from qubo_mip.mip.search import Search
from qubo_mip.mip.solvers import SOLVERS
from qubo_mip.mip.worker import run_in_worker


class Backend(Protocol):
    """A solver for one search, made as `Backend(search)`."""

    def version(self) -> str: ...

    def solve(self) -> None:
        """Feed solutions and bounds to the search; raise HaltedError if the run stops it."""

    def cancel(self) -> None:
        """Ask `solve` to end; called from another thread."""


def run_search(search: Search, solver: str) -> None:
    """Carry the search to its end, or as far as the run allows."""
    program, run = search.program, search.run
    if (program.lower > program.upper).any() or (program.rows.lower > program.rows.upper).any():
        search.raise_bound(math.inf)
        return
    if (program.lower == program.upper).all():
        search.offer(program.lower)
        search.raise_bound(math.inf)
        return

    backend: Backend = SOLVERS[solver].load()(search)
    run.versions[solver] = backend.version()
    try:
        ended = run_in_worker(backend.solve, backend.cancel, run)
    except HaltedError:
        ended = False
    finally:
        search.close()
    if not ended:
        # With no reason of our own, a limit among the raw solver options has struck.
        search.stop = run.stop or Stop.INTERRUPTED
