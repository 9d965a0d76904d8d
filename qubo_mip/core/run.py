"""One call in progress: its clock, the reasons to stop, and what it has to tell."""

import copy
import math
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from qubo_mip.core.compiling import COMPILER
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.exact import Number, to_number
from qubo_mip.core.options import Options
from qubo_mip.core.result import Progress, Stop, relative_gap
from qubo_mip.core.version import __version__

if TYPE_CHECKING:
    from qubo_mip.core.checkpoints.store import Checkpoint
    from qubo_mip.core.cluster import Cluster

_LEAST_OVERTIME_SECONDS = 10.0
_OVERTIME_FACTOR = 3
_active: ContextVar["Run | None"] = ContextVar("run", default=None)


class Run:
    """Long work polls `stop` and returns what it has; other work calls `halt_if_stopped`."""

    def __init__(self, options: Options | None = None) -> None:
        self.options = options or Options()
        self._started, self._compiled_before = COMPILER.clock(), COMPILER.seconds
        limit = self.options.time_limit
        self._deadline = self._started + (math.inf if limit is None else float(limit))
        # Containers, so that every share of this run sees and extends the same ones.
        self._halts: list[Stop] = []
        self.phases: dict[str, float] = {}
        self.notes: list[str] = []
        self.root_bound: Number | None = None
        """Of a model that is solved as it stands: the bound before the first branching."""
        self.versions = {"qubo_mip": __version__}
        self.threads = int(self.options.threads or 1)
        self.checkpoint: Checkpoint | None = None
        self.cluster: Cluster | None = None
        self.is_overtime = False
        self._constant = Fraction(0)

    @property
    def seconds(self) -> float:
        """Without those of compiling, which count against no limit."""
        return COMPILER.clock() - self._started

    @property
    def compiling_seconds(self) -> float:
        return COMPILER.seconds - self._compiled_before

    @property
    def remaining(self) -> float:
        return max(0.0, self._deadline - COMPILER.clock())

    @property
    def stop(self) -> Stop | None:
        """Why the work must end now, or None to go on."""
        if self._halts:
            return self._halts[0]
        return Stop.TIME_LIMIT if COMPILER.clock() >= self._deadline else None

    def halt(self, reason: Stop) -> None:
        self._halts.append(reason)

    def share(self, fraction: float) -> "Run":
        """The same run with a deadline after this fraction of the remaining time."""
        return self.within(fraction * self.remaining)

    def within(self, seconds: float) -> "Run":
        shared = copy.copy(self)
        shared._deadline = min(self._deadline, COMPILER.clock() + seconds)
        return shared

    def overtime(self) -> "Run":
        """For closing the gap that rounding has left, which is worth only so much more time."""
        extra = self.within(max(_LEAST_OVERTIME_SECONDS, _OVERTIME_FACTOR * self.seconds))
        extra.is_overtime = True
        return extra

    def on(self, threads: int) -> "Run":
        shared = copy.copy(self)
        shared.threads = threads
        return shared

    def choosing(self, method: str | None, settings: Mapping[str, object]) -> "Run":
        shared = copy.copy(self)
        shared.options = replace(self.options, method=method, settings=settings)
        return shared

    def without_heuristics(self) -> "Run":
        shared = copy.copy(self)
        shared.options = replace(self.options, heuristics=False)
        return shared

    def shifted(self, constant: Fraction) -> "Run":
        """For a problem whose objective lacks this constant of the user's."""
        shared = copy.copy(self)
        shared._constant += constant
        return shared

    def quiet(
        self,
        method: str | None = None,
        solver: str | None = None,
        progress: Callable[[Progress], None] | None = None,
    ) -> "Run":
        """For a subproblem: the same clock, but its own choices, and nothing shown to the user."""
        inner = copy.copy(self)
        seed, heuristics = self.options.seed, self.options.heuristics
        inner.options = Options(
            method=method, solver=solver, seed=seed, progress=progress, heuristics=heuristics
        )
        inner.notes, inner.phases, inner.threads, inner._constant = [], {}, 1, Fraction(0)
        inner.checkpoint = inner.cluster = None
        return inner

    def delegated(self, progress: Callable[[Progress], None] | None = None) -> "Run":
        """Quiet, for a subproblem that is the main work: it has all the means of this run."""
        inner = self.quiet(progress=progress)
        inner.threads, inner.checkpoint, inner.cluster = self.threads, self.checkpoint, self.cluster
        return inner

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Time the block, and watch it."""
        before = COMPILER.clock()
        try:
            with self.watched():
                yield
        finally:
            self.phases[name] = self.phases.get(name, 0.0) + COMPILER.clock() - before

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Let `halt_if_stopped` inside the block watch this run."""
        token = _active.set(self)
        try:
            yield
        finally:
            _active.reset(token)

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Turn the first Ctrl-C into a request to stop; a second one raises as usual.

        With a checkpoint SIGTERM is such a request too, since a batch system warns by it.
        """
        usual: dict[int, Any] = {signal.SIGINT: signal.default_int_handler}
        if self.options.checkpoint is not None:
            usual[signal.SIGTERM] = signal.SIG_DFL
        in_main_thread = threading.current_thread() is threading.main_thread()
        caught = [own for own in usual if in_main_thread and signal.getsignal(own) is usual[own]]

        def interrupt(number: int, _: object) -> None:
            if number == signal.SIGINT:
                signal.signal(number, usual[number])
            self._halts.insert(0, Stop.INTERRUPTED)
            COMPILER.is_interrupted = True

        for number in caught:
            signal.signal(number, interrupt)
        try:
            yield
        finally:
            for number in caught:
                COMPILER.is_interrupted = False
                signal.signal(number, usual[number])

    def report(self, objective: Number | None, bound: Number | None) -> None:
        """Pass on the best values so far, in the user's sense, and apply the gap limit."""
        if self._constant:
            constant = to_number(self._constant)
            objective = None if objective is None else objective + constant
            bound = None if bound is None else bound + constant
        gap = relative_gap(objective, bound)
        if gap is not None and 0 < gap <= self.options.gap:
            self.halt(Stop.GAP_LIMIT)
        if self.options.progress is not None:
            self.options.progress(Progress(self.seconds, objective, bound, gap))


def halt_if_stopped() -> None:
    """Raise HaltedError if the run of the enclosing watched block must stop."""
    run = _active.get()
    if run is not None and run.stop:
        raise HaltedError
