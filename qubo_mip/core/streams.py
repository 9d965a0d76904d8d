"""Redirecting what native libraries print, which Python's own redirection does not reach."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

STDOUT, STDERR = 1, 2

_lock = threading.RLock()
_targets: dict[int, list[int]] = {}
"""For each redirected descriptor, copies of where it first led and of each target in force."""


@contextmanager
def redirected(descriptor: int, target: int) -> Iterator[None]:
    """Send whatever is written to one file descriptor to another.

    Blocks in several threads may end in any order. Of those still open, the latest counts.
    """
    with _lock:
        _flush()
        if descriptor not in _targets:
            _targets[descriptor] = [os.dup(descriptor)]
        targets, own = _targets[descriptor], os.dup(target)
        targets.append(own)
        os.dup2(own, descriptor)
    try:
        yield
    finally:
        with _lock:
            _flush()
            targets.remove(own)
            os.dup2(targets[-1], descriptor)
            os.close(own)
            if len(targets) == 1:
                os.close(_targets.pop(descriptor)[0])


@contextmanager
def silenced(descriptor: int) -> Iterator[None]:
    with open(os.devnull, "w") as sink, redirected(descriptor, sink.fileno()):  # noqa: PTH123
        yield


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        if stream is not None:
            with suppress(OSError, ValueError):  # a closed stream must not keep a redirection alive
                stream.flush()
