"""`qubo-mip check`."""

from pathlib import Path
from typing import Annotated

import typer

from qubo_mip.cli import shared


def check(
    file: shared.File,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="Ours, or a solver's.")],
    format: shared.FormatName = None,
    problem: shared.ProblemName = None,
    instance: shared.Instance = None,
    maximize: shared.Maximize = False,
    minimize: shared.Minimize = False,
    as_json: shared.AsJson = False,
) -> None:
    """Verify a solution and the objective that it claims, though not its optimality."""
    from qubo_mip.formats.solution import check_solution

    task = shared.read_problem(file, format, problem, instance, maximize, minimize)
    objective = check_solution(task, solution)
    if as_json:
        shared.print_json({"valid": True, "objective": objective})
    else:
        print(f"valid, with the objective {objective}")
