"""`qubo-mip warmup`."""

import time
from typing import Annotated

from qubo_mip.cli.shared import option


def warmup(
    jobs: Annotated[
        int | None, option("--jobs", "N", "Processes to use; up to 4 unless given.")
    ] = None,
) -> None:
    """Compile the inner loops of every method now, as for an image or a cluster."""
    from qubo_mip.warmup.everything import cache_folder, compile_everything

    began, folder = time.monotonic(), cache_folder()
    for name, done, total in compile_everything(jobs):
        print(f"{done:>2} of {total}  {name}", flush=True)
    print(f"compiled in {time.monotonic() - began:.0f} s, and kept under {folder}")
