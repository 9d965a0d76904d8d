"""`qubo-mip generate`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import qubo_mip as qm
from qubo_mip.cli import shared


def generate(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="The generator; see `list`.")],
    parameters: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="Its parameters.")
    ] = None,
    seed: shared.Seed = 0,
    output: Annotated[
        Path, shared.option("--output", "FILE", "By default JSON is printed.")
    ] = Path("-"),
    to: shared.TargetFormat = None,
    lossy: shared.Lossy = False,
) -> None:
    """Make an instance, such as `generate gka5d` or `generate torus side=20`."""
    settings = shared.pairs(parameters or [], "a parameter is")
    values = {name.replace("-", "_"): _as_number(text) for name, text in settings.items()}
    problem = qm.generate(kind, values.pop("seed", seed), **values)  # type: ignore[arg-type]
    shared.write_problem(problem, output, to, lossy)


def _as_number(text: str) -> int | float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text
