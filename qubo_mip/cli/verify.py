"""`qubo-mip verify`."""

from pathlib import Path
from typing import Annotated

import typer

import qubo_mip as qm
from qubo_mip.cli import shared

_DOES_NOT_HOLD = 1


def verify(
    file: shared.File,
    certificate: Annotated[
        Path, typer.Argument(metavar="CERTIFICATE", help="From `solve --certificate`.")
    ],
    format: shared.FormatName = None,
    problem: shared.ProblemName = None,
    instance: shared.Instance = None,
    maximize: shared.Maximize = False,
    minimize: shared.Minimize = False,
    as_json: shared.AsJson = False,
) -> None:
    """Check a certificate in exact arithmetic. The exit status is 1 if it does not hold."""
    task = shared.read_problem(file, format, problem, instance, maximize, minimize)
    verification = qm.verify(task, certificate)
    if as_json:
        shared.print_json(verification)
    else:
        print(verification)
    if not verification:
        raise typer.Exit(_DOES_NOT_HOLD)
