"""The public functions. Each checks its arguments and hands over to the problem's family."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.files import PathLike, as_path
from qubo_mip.core.names import check_name, load_named, parse_name
from qubo_mip.core.options import Options
from qubo_mip.core.presolved import Presolved
from qubo_mip.core.problem import Driver, Problem, ProblemData, data_of
from qubo_mip.core.result import Bound, Progress, Result, Stop
from qubo_mip.core.run import Run
from qubo_mip.core.verification import Verification
from qubo_mip.formats.objects.table import converted
from qubo_mip.mip.solvers import check_solver
from qubo_mip.routing import solve_model, solve_problem
from qubo_mip.search.judge import conclude
from qubo_mip.search.long_run import long_run, remarks
from qubo_mip.search.record import Record, SolutionRecord


def solve(
    problem: Any,
    formulation: str | None = None,
    method: str | None = None,
    solver: str | None = None,
    presolve: bool = True,
    time_limit: float | None = None,
    gap: float = 0,
    threads: int | None = None,
    seed: int = 0,
    start: Any = None,
    *,
    log: bool = False,
    solver_options: Mapping[str, object] | None = None,
    progress: Callable[[Progress], None] | None = None,
    solutions: int | str | None = None,
    checkpoint: PathLike | None = None,
    scheduler: Any = None,
    certificate: PathLike | None = None,
) -> Result:
    """Solve a problem or a Pyomo model. What is None is chosen from the instance.

    A model is recognised and taken to the engine that suits it, and its values are loaded. With the
    method "mip", or with only a solver named, it is solved as it stands.

    A model of dimod, Gurobi, docplex or Qiskit is a problem as it is, and so is what `to_qubo` and
    `to_ising` return. Its solution is {label: value}.

    `time_limit` is in seconds for all but compiling, `gap` is relative, and `start` is a solution.
    `log` prints the solver's own log, `solver_options` go to the named solver, and `progress` is
    called at each improvement. Ctrl-C returns the best so far. A method takes its parameters
    behind its name, as in "dca:order=2,accuracy=5"; so do bounds. `solutions=10` puts the ten best
    into `result.pool`, and `solutions="optimal"` every optimum.

    `checkpoint` is a file that keeps the search, and from which the same call goes on. `scheduler`
    is the address of a Dask scheduler, or a client; its workers then share the search.
    `certificate` is a file for a proof of the result, which `verify` checks.

    >>> import qubo_mip as qm
    >>> result = qm.solve(qm.MaxCut({(1, 2): 1, (2, 3): 1, (1, 3): 1}), formulation="cut")
    >>> print(result.status, result.objective)
    optimal 2
    """
    options = Options(
        formulation, method, solver, presolve, time_limit, gap, threads, seed,
        log, {} if solver_options is None else solver_options, progress, solutions,
        checkpoint, scheduler, certificate,
    )  # fmt: skip
    return solve_with(problem, options, start)


def solve_with(problem: Any, options: Options, start: Any = None) -> Result:
    """`solve`, for callers within the project that hold its options as one value."""
    problem, method = converted(problem), options.method
    if method is not None and not is_model(problem):
        name, settings = parse_name("method", method, _data(problem).family.methods)
        options = replace(options, method=name, settings=settings)
    run = Run(options)
    with run.catching_ctrl_c():
        check_solver(options)
        with long_run(run):
            try:
                record = _record_of(problem, run, start)
            except HaltedError:  # Ctrl-C has ended a compilation
                record = SolutionRecord(run, 1, lambda _: math.inf)
        record.run.notes += remarks(run, record)
        result = conclude(record)
        return replace(result, method=method) if options.settings else result


def _record_of(problem: Any, run: Run, start: Any) -> Record[Any]:
    if is_model(problem):
        _refuse_for_model(run.options.formulation)
        return solve_model(problem, run, start)
    data = _data(problem)
    _check_formulation(data, run.options.formulation)
    if run.checkpoint is not None and data.identity():
        run.checkpoint.open_for(data)
    return solve_problem(data, run, start)


def verify(problem: Any, certificate: PathLike) -> Verification:
    """Check in exact arithmetic that a certificate from `solve` holds for a problem or a model.

    The answer is true if it does. A file that is no certificate at all raises InputError.

    >>> import tempfile
    >>> import qubo_mip as qm
    >>> triangle = qm.MaxCut({(1, 2): 1, (2, 3): 1, (1, 3): 1})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result = qm.solve(triangle, certificate=f"{folder}/run.proof")
    ...     print(qm.verify(triangle, f"{folder}/run.proof"))
    the certificate holds: the optimum is 2
    """
    from qubo_mip.certificates.verification import verified_model, verified_problem

    problem = converted(problem)
    if is_model(problem):
        return verified_model(problem, certificate)
    if _data(problem).is_model:
        return verified_model(build(problem), certificate)
    return verified_problem(_data(problem), certificate)


def build(problem: Any, formulation: str | None = None) -> Any:
    """The problem as a Pyomo model that admits all its solutions. The decisions are `model.x`.

    >>> import pyomo.environ as pyo
    >>> import qubo_mip as qm
    >>> model = qm.build(qm.Qubo([[-3, -1], [0, -2]]))
    >>> model.at_most_one = pyo.Constraint(expr=model.x[0] + model.x[1] <= 1)
    >>> qm.solve(model).objective, model.x[0].value
    (-3, 1)
    """
    data = _data(problem)
    return _driver(data, formulation).build(data, formulation, for_file=False)


def export(problem_or_model: Any, path: PathLike, formulation: str | None = None) -> None:
    """Write an .lp or .mps file (also .gz), and PATH.labels.json, which names its columns.

    >>> import pathlib, tempfile
    >>> import qubo_mip as qm
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     qm.export(qm.Qubo([[-3, 4], [0, -2]]), f"{folder}/small.lp")
    ...     sorted(path.name for path in pathlib.Path(folder).iterdir())
    ['small.lp', 'small.lp.labels.json']
    """
    from qubo_mip.mip.export.write import check_target, write_model

    target, model = as_path(path), converted(problem_or_model)
    check_target(target)
    if is_model(model):
        _refuse_for_model(formulation)
    else:
        data = _data(model)
        model = _driver(data, formulation).build(data, formulation, for_file=True)
    write_model(model, target)


def bound(problem: Problem, method: str | None = None, time_limit: float | None = None) -> Bound:
    """A bound in the problem's own sense and units; by default the family's quickest.

    Cut short by the time limit or Ctrl-C, it is weaker but still valid.

    >>> import qubo_mip as qm
    >>> qm.bound(qm.MaxCut({(1, 2): 1, (2, 3): 1, (1, 3): 1}), method="roof").value
    3
    """
    data = _data(problem)
    bounds = data.family.bounds
    name = _name_or_first("bound", method, bounds)
    run = Run(Options(time_limit=time_limit))
    with _stopped_by_ctrl_c(run):
        value = data.user_bound(load_named("bound", name, bounds)(data, run))
    return Bound(value, name, data.sense, run.stop or Stop.COMPLETED, run.seconds)


def presolve(
    problem: Problem, level: str | None = None, time_limit: float | None = None
) -> Presolved:
    """Fix what can be fixed without losing the optimum, and split the rest into components.

    `level` is by default the family's quickest: "roof" for a QUBO.

    >>> import qubo_mip as qm
    >>> qm.presolve(qm.Qubo([[-3, 1], [0, 2]])).fixed
    {0: 1, 1: 0}
    """
    data = _data(problem)
    levels = data.family.presolve_levels
    reduce = load_named("presolve level", _name_or_first("presolve level", level, levels), levels)
    run = Run(Options(time_limit=time_limit))
    with _stopped_by_ctrl_c(run):
        presolved: Presolved = reduce(data, run)
    return presolved


def formulations(problem: Problem) -> list[str]:
    """The names of the formulations that apply to the problem.

    >>> import qubo_mip as qm
    >>> qm.formulations(qm.Qubo([[1]]))[:3]
    ['standard', 'reduced', 'glover']
    """
    return list(_data(problem).family.formulations)


@contextmanager
def _stopped_by_ctrl_c(run: Run) -> Iterator[None]:
    """If that ends a compilation, there is nothing to return."""
    try:
        with run.catching_ctrl_c():
            yield
    except HaltedError:
        raise KeyboardInterrupt from None


def as_problem(problem: object) -> Problem:
    problem = converted(problem)
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem, such as Qubo(Q) or read(path), not {type(problem).__name__}"
        )
    return problem


def _data(problem: object) -> ProblemData:
    return data_of(as_problem(problem))


def _name_or_first(kind: str, name: str | None, table: Mapping[str, object]) -> str:
    if not table:
        raise InputError(f"this kind of problem has no {kind}s")
    return next(iter(table)) if name is None else name


def _driver(problem: ProblemData, formulation: str | None) -> Driver:
    _check_formulation(problem, formulation)
    return problem.family.load_driver()


def _check_formulation(problem: ProblemData, formulation: str | None) -> None:
    if formulation is not None:
        check_name("formulation", formulation, problem.family.formulations)


def is_model(candidate: object) -> bool:
    # Whoever holds a model has imported Pyomo already.
    blocks = sys.modules.get("pyomo.core.base.block")
    return blocks is not None and isinstance(candidate, blocks.BlockData)


def _refuse_for_model(formulation: str | None) -> None:
    if formulation is not None:
        raise InputError(
            f"a model is taken as it stands, so it cannot have the formulation {formulation}"
        )
