"""`qubo-mip solve`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

import qubo_mip as qm
from qubo_mip.cli import shared
from qubo_mip.cli.live import live_line
from qubo_mip.cli.shared import option
from qubo_mip.core.errors import InputError
from qubo_mip.core.files import check_writable, plain_suffix
from qubo_mip.core.streams import STDERR, STDOUT, redirected

_MOST_SHOWN = 20


def solve(
    file: shared.File,
    format: shared.FormatName = None,
    problem: shared.ProblemName = None,
    instance: shared.Instance = None,
    maximize: shared.Maximize = False,
    minimize: shared.Minimize = False,
    formulation: shared.Formulation = None,
    method: Annotated[str | None, option("--method", "NAME", "The method; see `list`.")] = None,
    solver: Annotated[str | None, option("--solver", "NAME", "highs or scip.")] = None,
    no_presolve: Annotated[
        bool, typer.Option("--no-presolve", help="Skip our preprocessing.")
    ] = False,
    time_limit: shared.TimeLimit = None,
    gap: Annotated[float, option("--gap", "G", "Stop at this relative gap, such as 0.01.")] = 0,
    threads: Annotated[
        int | None, option("--threads", "N", "Threads to use; 1 unless given.")
    ] = None,
    seed: shared.Seed = 0,
    solutions: Annotated[
        str | None, option("--solutions", "K|optimal", "The K best solutions, or every optimum.")
    ] = None,
    start: Annotated[Path | None, option("--start", "FILE", "A solution to start from.")] = None,
    output: Annotated[Path | None, option("--output", "FILE", "Save the result.")] = None,
    checkpoint: Annotated[
        Path | None, option("--checkpoint", "FILE", "Keep the search there, and go on from there.")
    ] = None,
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Share the search with a Dask cluster.")
    ] = None,
    certificate: Annotated[
        Path | None, option("--certificate", "FILE", "Write a proof that `verify` can check.")
    ] = None,
    plot: Annotated[Path | None, option("--plot", "FILE", "Draw it: .png, .svg or .pdf.")] = None,
    log: Annotated[bool, typer.Option("--log", help="Show the solver's own log.")] = False,
    solver_option: Annotated[
        list[str] | None, option("--solver-option", "NAME=VALUE", "For the solver; repeatable.")
    ] = None,
    as_json: shared.AsJson = False,
) -> None:
    """Find the optimum and prove it. Whatever is not given is chosen from the instance."""
    from qubo_mip.formats.solution import read_solution, write_solution

    task = shared.read_problem(file, format, problem, instance, maximize, minimize)
    first_solution = None if start is None else read_solution(start, task)[0]
    raw_options = shared.pairs(solver_option or [], "--solver-option takes")
    _check_targets(task, file, output, plot, checkpoint, certificate)
    history: list[qm.Progress] = []
    with redirected(STDOUT, STDERR), redirect_stdout(sys.stderr), live_line(not log) as show:

        def progress(state: qm.Progress) -> None:
            history.append(state)
            if show is not None:
                show(state)

        result = qm.solve(
            task, formulation, method, solver, not no_presolve, time_limit, gap, threads, seed,
            first_solution, log=log, solver_options=raw_options, progress=progress,
            solutions=int(solutions) if solutions and solutions.isdecimal() else solutions,
            checkpoint=checkpoint, scheduler=scheduler, certificate=certificate,
        )  # fmt: skip
    if as_json:
        shared.print_json(result)
    else:
        print(result)
        _print_pool(result, is_saved=output is not None)
    if output is not None:
        write_solution(result, output)
    if plot is not None:
        qm.draw(task, result, plot, history)
    shared.exit_if_interrupted(result.stop)


def _print_pool(result: "qm.Result", is_saved: bool) -> None:
    from qubo_mip.core.result import abridged

    shown = result.pool[:_MOST_SHOWN]
    for place, (objective, solution) in enumerate(shown, 1):
        print(f"{place:>4}  {objective}  {abridged(solution)}")
    if len(result.pool) > len(shown):
        where = "the saved file has" if is_saved else "--output and --json give"
        print(f"      and {len(result.pool) - len(shown)} more; {where} them all")


def _check_targets(
    task: object, file: Path, output: Path | None, plot: Path | None, *others: Path | None
) -> None:
    """Before the solve, whose result would otherwise be lost."""
    from qubo_mip.pictures.figure import check_picture

    targets = [own for own in (output, plot, *others) if own]
    for target in targets:
        check_writable(target)
        if [own.resolve() for own in targets].count(target.resolve()) > 1:
            raise InputError(f"cannot write {target} twice: each option needs a file of its own")
        if target.exists() and file.exists() and target.samefile(file):
            raise InputError(f"cannot write {target}: it is the problem's own file")
    if output and plain_suffix(output) == ".png" and not isinstance(task, qm.Binarization):
        raise InputError(f"cannot write {output}: the solution is no image; did you mean --plot?")
    if plot is not None:
        check_picture(plot)
