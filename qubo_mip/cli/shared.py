"""The arguments and the output that several commands have in common."""

import json
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import qubo_mip as qm
from qubo_mip.core.errors import InputError

if TYPE_CHECKING:
    from qubo_mip.core.problem import Problem

BAD_INPUT = 2
INTERRUPTED = 130


def option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        readable=False,
        help="The problem, plain or compressed; - for standard input.",
    ),
]
FormatName = Annotated[str | None, option("--format", "NAME", "The file's format; see `list`.")]
ProblemName = Annotated[str | None, option("--problem", "NAME", "What to ask of the file.")]
Instance = Annotated[int | None, option("--instance", "K", "Which instance of several, from 1.")]
Maximize = Annotated[bool, typer.Option("--maximize", help="Maximise, whatever the format says.")]
Minimize = Annotated[bool, typer.Option("--minimize", help="Minimise, whatever the format says.")]
Formulation = Annotated[str | None, option("--formulation", "NAME", "The model; see `list`.")]
TimeLimit = Annotated[float | None, option("--time-limit", "S", "Stop after this many seconds.")]
Seed = Annotated[int, option("--seed", "N", "The seed of all random choices.")]
TargetFormat = Annotated[str | None, option("--to", "NAME", "The format to write; see `list`.")]
Lossy = Annotated[bool, typer.Option("--lossy", help="Allow a format to lose the offset or sense.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def read_problem(
    file: Path,
    format: str | None,
    problem: str | None,
    instance: int | None,
    maximize: bool,
    minimize: bool,
) -> "Problem":
    if maximize and minimize:
        raise InputError("--maximize and --minimize exclude each other")
    sense = "max" if maximize else "min" if minimize else None
    with _warnings_as_notes():
        return qm.read(file, format, problem, instance=instance, sense=sense)


def write_problem(problem: "Problem", path: Path, format: str | None, lossy: bool) -> None:
    with _warnings_as_notes():
        qm.write(problem, path, format, lossy=lossy)


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as notes:
        yield
    for note in notes:
        print(f"Note: {note.message}", file=sys.stderr)


def pairs(settings: list[str], what: str) -> dict[str, str]:
    for setting in settings:
        if "=" not in setting:
            raise InputError(f"{what} NAME=VALUE, not {setting!r}")
    return dict(setting.split("=", 1) for setting in settings)


def print_json(content: Any) -> None:
    from qubo_mip.core.plain import plain

    print(json.dumps(plain(content)))


def exit_if_interrupted(stop: "qm.Stop") -> None:
    if stop == qm.Stop.INTERRUPTED:
        raise typer.Exit(INTERRUPTED)
