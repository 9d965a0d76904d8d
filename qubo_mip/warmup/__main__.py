"""The process that does the rehearsal which its argument names."""

import os
import sys
import threading

from qubo_mip.core.compiling import COMPILER
from qubo_mip.warmup.rehearsals import REHEARSALS


def _end_with_the_caller() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_caller, daemon=True).start()
    COMPILER.on_start = lambda: None  # it starts no further process
    REHEARSALS[sys.argv[1]]()
