"""The arguments and the output that several commands have in common."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from qubo_mip.core.errors import InputError
from qubo_mip.core.plain import plain
from qubo_mip.core.problem import Problem
from qubo_mip.core.result import Stop
from qubo_mip.formats.reading import read

BAD_INPUT = 2
INTERRUPTED = 130


def option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


File = Annotated[
    Path, typer.Argument(metavar="FILE", readable=False, help="The problem, plain or compressed.")
]
FormatName = Annotated[str | None, option("--format", "NAME", "The file's format; see `list`.")]
ProblemName = Annotated[str | None, option("--problem", "NAME", "What to ask of the file.")]
Instance = Annotated[int | None, option("--instance", "K", "Which instance of several, from 1.")]
Maximize = Annotated[bool, typer.Option("--maximize", help="Maximise, whatever the format says.")]
Minimize = Annotated[bool, typer.Option("--minimize", help="Minimise, whatever the format says.")]
Formulation = Annotated[str | None, option("--formulation", "NAME", "The model; see `list`.")]
TimeLimit = Annotated[float | None, option("--time-limit", "S", "Stop after this many seconds.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def read_problem(
    file: Path,
    format: str | None,
    problem: str | None,
    instance: int | None,
    maximize: bool,
    minimize: bool,
) -> Problem:
    if maximize and minimize:
        raise InputError("--maximize and --minimize exclude each other")
    sense = "max" if maximize else "min" if minimize else None
    return read(file, format, problem, instance=instance, sense=sense)


def print_json(content: Any) -> None:
    print(json.dumps(plain(content)))


def exit_if_interrupted(stop: Stop) -> None:
    if stop == Stop.INTERRUPTED:
        raise typer.Exit(INTERRUPTED)
