"""`qubo-mip bound`."""

from typing import Annotated

import qubo_mip as qm
from qubo_mip.cli import shared


def bound(
    file: shared.File,
    format: shared.FormatName = None,
    problem: shared.ProblemName = None,
    instance: shared.Instance = None,
    maximize: shared.Maximize = False,
    minimize: shared.Minimize = False,
    method: Annotated[
        str | None, shared.option("--method", "NAME", "The bound; see `list`.")
    ] = None,
    time_limit: shared.TimeLimit = None,
    as_json: shared.AsJson = False,
) -> None:
    """Compute a value that no solution beats."""
    task = shared.read_problem(file, format, problem, instance, maximize, minimize)
    result = qm.bound(task, method, time_limit)
    if as_json:
        shared.print_json(result)
    else:
        print(result)
    shared.exit_if_interrupted(result.stop)
