"""`qubo-mip presolve`."""

from pathlib import Path
from typing import Annotated

import qubo_mip as qm
from qubo_mip.cli import shared
from qubo_mip.core.files import plain_suffix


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
    output: Annotated[
        Path | None,
        shared.option("--output", "FILE", "Save the reduced problem: .json, .lp or .mps."),
    ] = None,
    formulation: shared.Formulation = None,
    time_limit: shared.TimeLimit = None,
    as_json: shared.AsJson = False,
) -> None:
    """Show how much of the problem preprocessing settles."""
    task = shared.read_problem(file, format, problem, instance, maximize, minimize)
    reduced = qm.presolve(task, level, time_limit)
    if output is not None:
        _save(reduced, output, formulation)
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


def _save(presolved: "qm.Presolved", output: Path, formulation: str | None) -> None:
    """Beside the reduced problem go the steps that `lift` needs."""
    from qubo_mip.formats.steps import steps_document, write_steps

    steps = steps_document(presolved)
    if plain_suffix(output) == ".json":
        qm.write(presolved.reduced, output)
    else:
        qm.export(presolved.reduced, output, formulation)
    write_steps(steps, output.with_name(f"{output.name}.steps.json"))
