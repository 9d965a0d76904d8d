"""`qubo-mip export`."""

from pathlib import Path
from typing import Annotated

import typer

import qubo_mip as qm
from qubo_mip.cli import shared
from qubo_mip.core.errors import InputError


def export(
    file: shared.File,
    out: Annotated[Path, typer.Argument(metavar="OUT", help="Ends in .lp or .mps, also with .gz.")],
    format: shared.FormatName = None,
    problem: shared.ProblemName = None,
    instance: shared.Instance = None,
    maximize: shared.Maximize = False,
    minimize: shared.Minimize = False,
    formulation: shared.Formulation = None,
    threshold: Annotated[
        float | None,
        shared.option("--threshold", "T", "For a bottleneck problem: its conflict model at T."),
    ] = None,
    as_json: shared.AsJson = False,
) -> None:
    """Write the model as an LP or MPS file, and beside it the labels of its columns."""
    task = shared.read_problem(file, format, problem, instance, maximize, minimize)
    if threshold is not None:
        if not hasattr(task, "at_threshold"):
            raise InputError("--threshold needs a bottleneck problem")
        task = task.at_threshold(threshold)
    qm.export(task, out, formulation)
    if as_json:
        shared.print_json({"model": str(out), "labels": f"{out}.labels.json"})
    else:
        print(f"wrote {out} and {out}.labels.json")
