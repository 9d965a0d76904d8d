"""Every rehearsal, on several cores."""

import subprocess
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from qubo_mip.core.errors import InputError
from qubo_mip.core.options import check_whole
from qubo_mip.core.second_core import start_rehearsing, usable_cores
from qubo_mip.core.sorting import sort_by
from qubo_mip.warmup.samples import SAMPLES

_MOST_JOBS = 4
"""The kinds share many kernels, which further processes would only compile again."""


def cache_folder() -> Path:
    path = sort_by.stats.cache_path  # type: ignore[attr-defined]
    if path is None:
        raise InputError("there is nowhere to keep compiled code: set NUMBA_CACHE_DIR to a folder")
    return Path(path).parents[1] if Path(path).name == "__pycache__" else Path(path).parent


def compile_everything(jobs: int | None) -> Iterator[tuple[str, int, int]]:
    """Yield each kind of problem when it is done, with how many are done and of how many."""
    if jobs is not None:
        check_whole("the number of jobs", jobs, 1, 4096)
    processes: list[subprocess.Popen[bytes]] = []

    def rehearse(name: str) -> str:
        processes.append(process := start_rehearsing(name))
        if code := process.wait():
            raise RuntimeError(f"compiling for the {name} ended with the code {code}")
        return name

    # From both ends, since neighbours share the most.
    names = [name for pair in zip(SAMPLES, reversed(SAMPLES), strict=True) for name in pair]
    pool = ThreadPoolExecutor(jobs or min(usable_cores(), _MOST_JOBS))
    try:
        futures = [pool.submit(rehearse, name) for name in dict.fromkeys(names)]
        for done, future in enumerate(as_completed(futures), 1):
            yield future.result(), done, len(futures)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for process in processes:
            process.communicate()
