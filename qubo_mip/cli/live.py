"""The live line on a terminal: time, incumbent, bound, gap, and what a cluster does."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import qubo_mip as qm
from qubo_mip.core.compiling import COMPILER


@contextmanager
def live_line(wanted: bool) -> Iterator[Callable[["qm.Progress"], None] | None]:
    """Yield the `progress` function that feeds the line, or None if there is no terminal."""
    if not wanted or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    started, latest = COMPILER.clock(), qm.Progress(0, None, None, None)

    def show(progress: qm.Progress) -> None:
        nonlocal latest
        latest = progress

    def line() -> Text:
        state = replace(latest, seconds=COMPILER.clock() - started)
        return Text(COMPILER.progress or str(state), no_wrap=True)

    console = Console(stderr=True)
    with Live(get_renderable=line, console=console, transient=True, redirect_stdout=False):
        yield show
