"""One call in progress: its clock, the reasons to stop, and what it has to tell."""

import copy
import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from qubo_mip.core.errors import HaltedError
from qubo_mip.core.exact import Number
from qubo_mip.core.options import Options
from qubo_mip.core.result import Progress, Result, Status, Stop, relative_gap
from qubo_mip.core.version import __version__

_active: ContextVar["Run | None"] = ContextVar("run", default=None)


class Run:
    """Long work polls `stop` and returns what it has; work with nothing to return checkpoints."""

    def __init__(self, options: Options | None = None) -> None:
        self.options = options or Options()
        self._started = time.monotonic()
        limit = self.options.time_limit
        self._deadline = self._started + (math.inf if limit is None else float(limit))
        # Containers, so that every share of this run sees and extends the same ones.
        self._halts: list[Stop] = []
        self._phases: dict[str, float] = {}
        self.notes: list[str] = []
        self.root_bound: Number | None = None
        """Of a model that is solved as it stands: the bound before the first branching."""
        self.versions = {"qubo_mip": __version__}
        self.threads = int(self.options.threads or 1)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    @property
    def stop(self) -> Stop | None:
        """Why the work must end now, or None to go on."""
        if self._halts:
            return self._halts[0]
        return Stop.TIME_LIMIT if time.monotonic() >= self._deadline else None

    def halt(self, reason: Stop) -> None:
        self._halts.append(reason)

    def share(self, fraction: float) -> "Run":
        """The same run with a deadline after this fraction of the remaining time."""
        return self.within(fraction * self.remaining)

    def within(self, seconds: float) -> "Run":
        shared = copy.copy(self)
        shared._deadline = min(self._deadline, time.monotonic() + seconds)
        return shared

    def on(self, threads: int) -> "Run":
        shared = copy.copy(self)
        shared.threads = threads
        return shared

    def quiet(self, method: str | None = None, solver: str | None = None) -> "Run":
        """For a subproblem: the same clock, but its own choices, and nothing reported."""
        inner = copy.copy(self)
        inner.options = Options(method=method, solver=solver, seed=self.options.seed)
        inner.notes, inner._phases, inner.threads = [], {}, 1
        return inner

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Time the block, and watch it."""
        before = time.monotonic()
        try:
            with self.watched():
                yield
        finally:
            self._phases[name] = self._phases.get(name, 0.0) + time.monotonic() - before

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Let `checkpoint` inside the block watch this run."""
        token = _active.set(self)
        try:
            yield
        finally:
            _active.reset(token)

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Turn the first Ctrl-C into a request to stop; a second one raises as usual."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        def interrupt(*_: object) -> None:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            self._halts.insert(0, Stop.INTERRUPTED)

        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def report(self, objective: Number | None, bound: Number | None) -> None:
        """Pass on the best values so far, in the user's sense, and apply the gap limit."""
        gap = relative_gap(objective, bound)
        if gap is not None and 0 < gap <= self.options.gap:
            self.halt(Stop.GAP_LIMIT)
        if self.options.progress is not None:
            self.options.progress(Progress(self.seconds, objective, bound, gap))

    def result(
        self,
        *,
        proved: bool,
        stop: Stop,
        objective: Number | None,
        bound: Number | None,
        solution: Any,
        nodes: int,
        formulation: str | None,
        method: str | None,
        solver: str | None,
        proof: str | None = None,
        violations: int | None = None,
    ) -> Result:
        """Close the run. `proved` says that nothing better exists, or nothing at all."""
        if proved:
            status = Status.INFEASIBLE if objective is None else Status.OPTIMAL
            bound, stop = objective, Stop.COMPLETED
        else:
            status = Status.UNKNOWN if objective is None else Status.FEASIBLE
        return Result(
            status=status,
            stop=Stop.INTERRUPTED if Stop.INTERRUPTED in self._halts else stop,
            objective=objective,
            bound=bound,
            gap=relative_gap(objective, bound),
            solution=solution,
            seconds=self.seconds,
            phases=dict(self._phases),
            nodes=nodes,
            formulation=formulation,
            method=method,
            solver=solver,
            seed=int(self.options.seed),
            versions=dict(self.versions),
            notes=tuple(self.notes),
            proof=proof if status == Status.INFEASIBLE else None,
            violations=violations if status == Status.UNKNOWN else None,
        )


def checkpoint() -> None:
    """Raise HaltedError if the run of the enclosing watched block must stop."""
    run = _active.get()
    if run is not None and run.stop:
        raise HaltedError
