"""Redirecting what native libraries print, which Python's own redirection does not reach."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

STDOUT, STDERR = 1, 2


@contextmanager
def redirected(descriptor: int, target: int) -> Iterator[None]:
    """Send whatever is written to one file descriptor to another."""
    _flush()
    saved = os.dup(descriptor)
    os.dup2(target, descriptor)
    try:
        yield
    finally:
        _flush()
        os.dup2(saved, descriptor)
        os.close(saved)


@contextmanager
def silenced(descriptor: int) -> Iterator[None]:
    with open(os.devnull, "w") as sink, redirected(descriptor, sink.fileno()):  # noqa: PTH123
        yield


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        if stream is not None:
            stream.flush()
