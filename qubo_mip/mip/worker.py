"""Running a solver in its own thread, so that the caller can always stop waiting for it."""

import atexit
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qubo_mip.core.run import Run

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.7
_stragglers: list[threading.Thread] = []


def run_in_worker(work: Callable[[], None], cancel: Callable[[], None], run: "Run") -> bool:
    """Do `work`, calling `cancel` once the run must stop; return whether it ended.

    Neither solver listens while it is inside a long LP. It is then left to end by itself.
    """
    errors: list[BaseException] = []

    def guarded() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=guarded, name="qubo_mip solver", daemon=True)
    thread.start()
    try:
        while thread.is_alive() and not run.stop:
            thread.join(_POLL_SECONDS)
    finally:
        give_up = time.monotonic() + _GRACE_SECONDS
        while thread.is_alive() and time.monotonic() < give_up:
            cancel()
            thread.join(_POLL_SECONDS)
        ended = not thread.is_alive()
        if not ended:
            _stragglers.append(thread)
    if errors:
        raise errors[0]
    return ended


def solver_still_running() -> bool:
    return any(thread.is_alive() for thread in _stragglers)


@atexit.register
def _wait_for_stragglers() -> None:
    # Tearing the interpreter down under a running solver would crash it.
    for thread in _stragglers:
        thread.join()
