"""Running a grid."""

import math
import secrets
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from typing import Any

from qubo_mip.comparison.results import Comparison
from qubo_mip.comparison.task import Conditions, RunFields, Task
from qubo_mip.core.cluster import dask_client
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.files import PathLike, as_path
from qubo_mip.core.options import Options, check_whole
from qubo_mip.core.result import Stop

_HANDING_IN_SECONDS = 5


def compare(
    problems: Any,
    formulations: Any = None,
    solvers: Any = None,
    time_limit: float = 60,
    *,
    methods: Any = None,
    callbacks: bool = False,
    seeds: Any = None,
    presolve: bool = False,
    relaxation_only: bool = False,
    threads: int = 1,
    memory_limit: float | None = None,
    known: Any = None,
    output: PathLike | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> Comparison:
    """Run each problem with each formulation on each solver, and with each method and seed.

    `problems` are problems or paths, in a list or a dict by name. A formulation is a name, or your
    own function from a problem to a Pyomo model. By default all formulations run on both solvers,
    or only the `methods` if any are named; "default" among those is `solve` with no choice made.
    With `callbacks`, each formulation also runs with the method "lagrangian", where that exists.

    `presolve` turns on our preprocessing and heuristics for all runs. `relaxation_only` measures
    just the sizes and the LP bounds. `known` has optima to check the runs against: a dict by name,
    or the path of a table.

    Each run has a process of its own, with `threads` threads, `time_limit` seconds and
    `memory_limit` MB. Finished runs go to the file `output` at once, and are not repeated. They
    run `jobs` at a time, or on an `executor`, or on the Dask `scheduler`.

    >>> import qubo_mip as qm
    >>> table = compare({"ring": qm.generate("torus", side=5, dimensions=1)}, ["cut"], ["highs"])
    >>> print(table.runs[0]["status"], table.warnings)
    optimal []
    """
    from qubo_mip.comparison.checks import known_values
    from qubo_mip.comparison.grid import named_problems, tasks_of
    from qubo_mip.comparison.isolation import close_workers, interrupt_workers, run_isolated
    from qubo_mip.comparison.store import RunFile

    Options(time_limit=time_limit, threads=threads, presolve=presolve)  # it checks them
    check_whole("the number of jobs", jobs, 1, 4096)
    if time_limit is None or not math.isfinite(time_limit):
        raise InputError("a comparison needs a finite time limit")
    if memory_limit is not None and exact_number(memory_limit, "the memory limit") <= 0:
        raise InputError(f"the memory limit must be positive, not {memory_limit}")
    if (jobs > 1) + (executor is not None) + (scheduler is not None) > 1:
        raise InputError("jobs, an executor and a scheduler exclude each other")
    conditions = Conditions(
        float(time_limit),
        memory_limit and float(memory_limit),
        int(threads or 1),
        bool(presolve),
        bool(relaxation_only),
    )
    known_values(known)  # a faulty table is refused before the runs, not after them
    tasks = tasks_of(
        named_problems(problems), formulations, methods, solvers, seeds, conditions, callbacks
    )
    if presolve and any(task.own_code for task in tasks):
        raise InputError(
            "our presolve cannot go with a formulation of your own; leave it off for all"
        )
    store = None if output is None else RunFile(as_path(output))
    stored = store.runs if store else []
    done: dict[str, RunFields] = {
        run["key"]: run for run in stored if run["stop"] != Stop.INTERRUPTED
    }
    waiting = [task for task in tasks if task.key not in done]
    caller = secrets.token_hex()
    interrupted = False

    with (
        _pool(jobs, executor, scheduler) as pool,
        _progress_bar(len(tasks), len(waiting)) as advance,
    ):
        futures: dict[Future[RunFields], Task] = {}

        def take(future: Future[RunFields]) -> None:
            task = futures[future]
            try:
                done[task.key] = future.result() | {"key": task.key}
            except Exception as error:
                # The executor failed, not the run, so the next call should try it again.
                done[task.key] = task.record(stop="lost", reason=f"{type(error).__name__}: {error}")
            else:
                if store and _is_worth_storing(done[task.key]):
                    store.append(done[task.key])
            advance()

        try:
            for task in waiting:
                futures[pool.submit(run_isolated, task, caller)] = task
            for future in as_completed(futures):
                take(future)
        except KeyboardInterrupt:
            interrupted = True
            running = [own for own in futures if futures[own].key not in done and not own.cancel()]
            with suppress(KeyboardInterrupt, TimeoutError):
                for future in as_completed(
                    running, _HANDING_IN_SECONDS * interrupt_workers(caller)
                ):
                    if future.exception() is None and future.result()["stop"] != "crashed":
                        take(future)
        finally:
            for future in futures:
                future.cancel()
            close_workers(caller)
    close_workers(caller)  # again, for those that became idle while the pool shut down
    comparison = Comparison(
        (done[task.key] for task in tasks if task.key in done), known, interrupted
    )
    for warning in comparison.warnings:
        warnings.warn(warning, stacklevel=2)
    return comparison


def _is_worth_storing(run: RunFields) -> bool:
    """An interrupted run will be done again, so its row serves only if it took some work."""
    return bool(run["stop"] != Stop.INTERRUPTED or run["seconds"] >= 1)


@contextmanager
def _pool(jobs: int, executor: Executor | None, scheduler: str | None) -> Iterator[Executor]:
    if executor is not None:
        yield executor
    elif scheduler is None:
        with ThreadPoolExecutor(jobs) as threads:  # each only watches its process
            yield threads
    else:
        with dask_client(scheduler) as client:
            yield client.get_executor(pure=False)


@contextmanager
def _progress_bar(total: int, waiting: int) -> Iterator[Callable[[], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = "runs", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    ) as bar:
        line = bar.add_task("", total=total, completed=total - waiting)
        yield lambda: bar.advance(line)
