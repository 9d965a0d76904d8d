"""The time that goes into compiling: it stops the clock, shows progress, and yields to Ctrl-C."""

import sys
import time
from collections.abc import Callable

_GRACE_SECONDS = 0.3
"""After Ctrl-C, a short kernel may still be needed to hand over the best solution."""


class AbandonedError(BaseException):
    """Ends a compilation. Not an `Exception`, which numba would take for a fault of the kernel."""


class Compiler:
    """There is one for the process, as numba compiles one kernel at a time."""

    def __init__(self) -> None:
        self.is_interrupted = False
        self.on_start: Callable[[], None] | None = None
        self._spent: tuple[float, float | None] = 0.0, None
        """The seconds so far, and since when it has been at work again."""
        self._kernels = 0

    @property
    def seconds(self) -> float:
        before, since = self._spent
        return before if since is None else before + time.monotonic() - since

    def clock(self) -> float:
        """It stands still while a kernel is compiled."""
        before, since = self._spent
        return (time.monotonic() if since is None else since) - before

    @property
    def progress(self) -> str | None:
        """None while it is idle."""
        if self._spent[1] is None:
            return None
        return f"compiling inner loop {self._kernels}, {self.seconds:.0f} s so far"

    def start(self, is_kept: bool) -> None:
        """`is_kept` says whether there is a cache."""
        self._spent, self._kernels = (self._spent[0], time.monotonic()), self._kernels + 1
        if is_kept and self.on_start is not None:
            self.on_start()
        _show(f"qubo_mip: {self.progress}")

    def finish(self) -> None:
        self._spent = self.seconds, None
        _show("")

    def check(self) -> None:
        since = self._spent[1]
        if self.is_interrupted and since is not None and time.monotonic() > since + _GRACE_SECONDS:
            raise AbandonedError


def _show(line: str) -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        print(f"\r{line:<60}\r", end="", file=sys.stderr, flush=True)


COMPILER = Compiler()
