"""Python's garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from qubo_mip.core.process_state import shared_by_threads


@shared_by_threads
@contextmanager
def collector_paused() -> Iterator[None]:
    """For making millions of small containers, which it would walk through again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
