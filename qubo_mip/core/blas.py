"""The thread count of BLAS, which belongs to the whole process."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_holding = threading.Lock()
_holders: list[Any] = []


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """At our sizes more threads only wait for each other. The last to leave restores the count."""
    with _holding:
        _holders.append(_thread_pools().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _holding:
            _holders.pop().restore_original_limits()


@cache
def _thread_pools() -> Any:
    return ThreadpoolController()  # scans the loaded libraries, which is slow
