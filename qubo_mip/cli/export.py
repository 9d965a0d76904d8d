"""`qubo-mip export`."""

from pathlib import Path
from typing import Annotated

import typer

from qubo_mip import api
from qubo_mip.cli import shared


def export(
    file: shared.File,
    out: Annotated[Path, typer.Argument(metavar="OUT", help="Ends in .lp or .mps, also with .gz.")],
    format: shared.FormatName = None,
    problem: shared.ProblemName = None,
    instance: shared.Instance = None,
    maximize: shared.Maximize = False,
    minimize: shared.Minimize = False,
    formulation: shared.Formulation = None,
    as_json: shared.AsJson = False,
) -> None:
    """Write the model as an LP or MPS file, and beside it the labels of its columns."""
    task = shared.read_problem(file, format, problem, instance, maximize, minimize)
    api.export(task, out, formulation)
    if as_json:
        shared.print_json({"model": str(out), "labels": f"{out}.labels.json"})
    else:
        print(f"wrote {out} and {out}.labels.json")
