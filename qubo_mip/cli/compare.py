"""`qubo-mip compare` and `qubo-mip report`."""

import runpy
import sys
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

import qubo_mip as qm
from qubo_mip.cli import shared
from qubo_mip.cli.shared import option
from qubo_mip.core.errors import InputError

Known = Annotated[Path | None, option("--known", "FILE", "A table of optima to check against.")]
Report = Annotated[Path | None, option("--report", "R.html", "Write the report.")]
Tables = Annotated[
    list[Path] | None, option("--table", "FILE", "Write .csv, .md or .tex; repeatable.")
]


def compare(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False)],
    format: shared.FormatName = None,
    problem: shared.ProblemName = None,
    instance: shared.Instance = None,
    maximize: shared.Maximize = False,
    minimize: shared.Minimize = False,
    formulation: Annotated[
        list[str] | None, option("--formulation", "NAME", "Or FILE.py:function; repeatable.")
    ] = None,
    method: Annotated[
        list[str] | None, option("--method", "NAME", "Or default; repeatable.")
    ] = None,
    callbacks: Annotated[
        bool, typer.Option("--callbacks", help="Each formulation also with the Lagrangian bound.")
    ] = False,
    solver: Annotated[list[str] | None, option("--solver", "NAME", "Repeatable.")] = None,
    seed: Annotated[list[int] | None, option("--seed", "N", "Repeatable.")] = None,
    time_limit: Annotated[
        float, option("--time-limit", "S", "For each run; 60 unless given.")
    ] = 60,
    memory_limit: Annotated[float | None, option("--memory-limit", "MB", "For each run.")] = None,
    threads: Annotated[int, option("--threads", "N", "For each run.")] = 1,
    presolve: Annotated[
        bool,
        typer.Option("--presolve/--no-presolve", help="Our preprocessing and heuristics, for all."),
    ] = False,
    relaxation_only: Annotated[
        bool, typer.Option("--relaxation-only", help="Only the sizes and the LP bounds.")
    ] = False,
    known: Known = None,
    jobs: Annotated[int, option("--jobs", "N", "Runs at a time.")] = 1,
    scheduler: Annotated[str | None, option("--scheduler", "ADDRESS", "Run on Dask.")] = None,
    output: Annotated[
        Path | None, option("--output", "RUNS.jsonl", "Keep the runs, and resume.")
    ] = None,
    report: Report = None,
    table: Tables = None,
    as_json: shared.AsJson = False,
) -> None:
    """Compare formulations, methods and solvers; by default all formulations on both solvers."""
    from qubo_mip.comparison.grid import named_problems

    targets = _targets(report, table, [*files, known])
    problems = named_problems(
        files, lambda file: shared.read_problem(file, format, problem, instance, maximize, minimize)
    )
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        comparison = qm.compare(
            problems,
            [_formulation(name) for name in formulation or ()],
            solver,
            time_limit,
            methods=method,
            callbacks=callbacks,
            seeds=seed,
            presolve=presolve,
            relaxation_only=relaxation_only,
            threads=threads,
            memory_limit=memory_limit,
            known=known,
            output=output,
            jobs=jobs,
            scheduler=scheduler,
        )
    _show(comparison, targets, as_json)
    if comparison.interrupted:
        raise typer.Exit(shared.INTERRUPTED)


def report(
    runs: Annotated[Path, typer.Argument(metavar="RUNS.jsonl")],
    known: Known = None,
    report: Report = None,
    table: Tables = None,
    as_json: shared.AsJson = False,
) -> None:
    """Draw the report of stored runs again; by default it is RUNS.html."""
    targets = _targets(
        report or (None if table else runs.with_suffix(".html")), table, [runs, known]
    )
    _show(qm.Comparison.load(runs, known), targets, as_json)


def _targets(
    report: Path | None, tables: list[Path] | None, inputs: list[Path | None]
) -> list[Path]:
    from qubo_mip.comparison.results import check_table_name

    targets = [path for path in (report, *(tables or ())) if path is not None]
    for path in targets:
        check_table_name(path)
        if path.resolve() in [given.resolve() for given in inputs if given]:
            raise InputError(f"cannot write {path}: it is one of the files that are read")
    return targets


def _formulation(name: str) -> Any:
    file, _, function = name.rpartition(":")
    if not file.endswith(".py"):
        return name
    try:
        return runpy.run_path(file)[function]
    except Exception as error:  # the user's own code
        raise InputError(f"cannot load {name}: {type(error).__name__}: {error}") from None


def _show(comparison: "qm.Comparison", targets: list[Path], as_json: bool) -> None:
    if as_json:
        shared.print_json({"runs": comparison.runs, "warnings": comparison.warnings})
    else:
        print(comparison)
    for path in targets if comparison.runs else ():
        comparison.write(path)
        print(f"wrote {path}", file=sys.stderr)
    if comparison.warnings:
        print(f"WARNING: {len(comparison.warnings)} results are contradicted", file=sys.stderr)
