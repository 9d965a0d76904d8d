"""`qubo-mip convert`."""

from pathlib import Path
from typing import Annotated

import typer

from qubo_mip.cli import shared


def convert(
    file: shared.File,
    out: Annotated[
        Path, typer.Argument(metavar="OUT", help="Its name tells the format; - prints.")
    ],
    format: shared.FormatName = None,
    problem: shared.ProblemName = None,
    instance: shared.Instance = None,
    maximize: shared.Maximize = False,
    minimize: shared.Minimize = False,
    to: shared.TargetFormat = None,
    lossy: shared.Lossy = False,
) -> None:
    """Write the problem in another format."""
    task = shared.read_problem(file, format, problem, instance, maximize, minimize)
    shared.write_problem(task, out, to, lossy)
