"""The table of commands, and the exit status."""

import os
import sys
from typing import Annotated

import typer

from qubo_mip.cli.bound import bound
from qubo_mip.cli.check import check
from qubo_mip.cli.compare import compare, report
from qubo_mip.cli.convert import convert
from qubo_mip.cli.export import export
from qubo_mip.cli.generate import generate
from qubo_mip.cli.lift import lift
from qubo_mip.cli.listing import list_names
from qubo_mip.cli.presolve import presolve
from qubo_mip.cli.shared import BAD_INPUT
from qubo_mip.cli.solve import solve
from qubo_mip.cli.verify import verify
from qubo_mip.cli.warmup import warmup
from qubo_mip.core.errors import InputError
from qubo_mip.core.version import __version__
from qubo_mip.mip.worker import solver_still_running

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    solve,
    export,
    bound,
    presolve,
    lift,
    generate,
    convert,
    check,
    verify,
    compare,
    report,
):
    app.command()(command)
app.command("list")(list_names)
app.command()(warmup)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"qubo-mip {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Proved optima for quadratic 0-1 problems with HiGHS and SCIP."""


def main(arguments: list[str] | None = None) -> None:
    try:
        app(arguments, prog_name="qubo-mip")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except SystemExit as ending:
        if solver_still_running():
            # The answer is out; do not wait for a solver that is deep inside an LP.
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(ending.code if isinstance(ending.code, int) else 0)
        raise
