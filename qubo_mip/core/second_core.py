"""While a solve compiles the kernels that it needs first, another process compiles the later ones.

That process solves a small problem of the same kind, and leaves the code in the shared cache.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from qubo_mip.core.compiling import COMPILER


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def start_rehearsing(name: str) -> "subprocess.Popen[bytes]":
    """For a name of `warmup.rehearsals`. The process ends when its standard input is closed."""
    folders = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "qubo_mip.warmup", name],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(folders)},
        start_new_session=True,  # Ctrl-C is for the caller alone
    )


@contextmanager
def compiling_ahead(rehearsal: str) -> Iterator[None]:
    """Nothing happens unless the block has to compile. Of nested blocks, the outermost counts."""
    if COMPILER.on_start is not None or getattr(sys, "frozen", False):
        yield
        return
    started: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        if not started and usable_cores() > 1:
            with suppress(OSError):
                started.append(start_rehearsing(rehearsal))

    COMPILER.on_start = start
    try:
        yield
    finally:
        COMPILER.on_start = None
        for process in started:
            process.kill()
            process.communicate()
