"""`qubo-mip presolve`."""

from typing import Annotated

from qubo_mip import api
from qubo_mip.cli import shared


def presolve(
    file: shared.File,
    format: shared.FormatName = None,
    problem: shared.ProblemName = None,
    instance: shared.Instance = None,
    maximize: shared.Maximize = False,
    minimize: shared.Minimize = False,
    level: Annotated[
        str | None, shared.option("--level", "NAME", "How far to go; see `list`.")
    ] = None,
    time_limit: shared.TimeLimit = None,
    as_json: shared.AsJson = False,
) -> None:
    """Show how much of the problem preprocessing settles."""
    task = shared.read_problem(file, format, problem, instance, maximize, minimize)
    reduced = api.presolve(task, level, time_limit)
    summary = {
        "bound": reduced.bound,
        "variables": reduced.variables,
        "remaining": reduced.remaining,
        "components": len(reduced.components),
    }
    if as_json:
        shared.print_json(summary | {"fixed": reduced.fixed})
    else:
        print("\n".join(f"{name:<12}{value}" for name, value in summary.items()))
