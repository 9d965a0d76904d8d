"""The thread count of BLAS, which belongs to the whole process."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

from qubo_mip.core.process_state import shared_by_threads


@shared_by_threads
def single_threaded_blas() -> AbstractContextManager[object]:
    """At our sizes more threads only wait for each other. Enter it before starting threads."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401 (it brings a BLAS of its own, which must be loaded to be seen)

    return ThreadpoolController()  # scans the loaded libraries, which is slow
