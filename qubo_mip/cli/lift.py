"""`qubo-mip lift`."""

from pathlib import Path
from typing import Annotated

import typer

from qubo_mip.cli import shared


def lift(
    file: shared.File,
    steps: Annotated[Path, typer.Argument(metavar="STEPS", help="Written by presolve --output.")],
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="Of the reduced problem.")],
    format: shared.FormatName = None,
    problem: shared.ProblemName = None,
    instance: shared.Instance = None,
    maximize: shared.Maximize = False,
    minimize: shared.Minimize = False,
) -> None:
    """Turn a solution of the reduced problem into one of FILE, and print it as JSON."""
    from qubo_mip.formats.steps import lift_file

    task = shared.read_problem(file, format, problem, instance, maximize, minimize)
    lifted = lift_file(task, steps, solution)
    shared.print_json({"objective": task.evaluate(lifted), "solution": lifted})
