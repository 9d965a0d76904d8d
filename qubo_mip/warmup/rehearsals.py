"""The solves that a process of its own does, to leave their kernels in the cache."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from qubo_mip.api import bound, build, presolve, solve, solve_with
from qubo_mip.core.errors import InputError
from qubo_mip.core.options import Options
from qubo_mip.core.problem import Problem, data_of
from qubo_mip.core.run import Run
from qubo_mip.qubo.problem import Qubo
from qubo_mip.warmup.samples import SAMPLES, matrix

_SECONDS, _LONGER = 0.15, 1.0


def _semidefinite() -> None:
    solve_with(Qubo(matrix(40)), Options(method="sdp", presolve=False, heuristics=False))
    solve(Qubo(matrix(22)), method="enumerate", presolve=False)


def _odd_cycles() -> None:
    torus = SAMPLES["sparse QUBO"]()
    solve_with(torus, Options(formulation="cut", presolve=False, heuristics=False))
    solve(torus, method="tabu", presolve=False, time_limit=_SECONDS)


def _lagrangian(sample: str) -> None:
    from qubo_mip.conflicts.bounds.lagrangian import Lagrangian
    from qubo_mip.conflicts.branching import LagrangianBound
    from qubo_mip.conflicts.problem import ConflictData
    from qubo_mip.conflicts.record import ConflictRecord

    problem = data_of(SAMPLES[sample]())
    assert isinstance(problem, ConflictData)
    lagrangian = Lagrangian.of_pairs(ConflictRecord(problem, Run(Options(time_limit=_LONGER))))
    lagrangian.tighten()
    LagrangianBound(lagrangian).tree().advance(2)


def _in_every_way(sample: str) -> None:
    problem = SAMPLES[sample]()
    family = data_of(problem).family
    calls: list[Callable[[], Any]] = [
        partial(solve, problem, time_limit=_LONGER),
        partial(solve, problem, solutions=3, time_limit=_LONGER),
        partial(_with_a_row, problem),
        *(partial(solve, problem, method=name, time_limit=_SECONDS) for name in family.methods),
        *(partial(solve, problem, name, time_limit=_SECONDS) for name in family.formulations),
        *(partial(bound, problem, name, _SECONDS) for name in family.bounds),
        *(partial(presolve, problem, name, _SECONDS) for name in family.presolve_levels),
    ]
    # A large sample is only there for the route that `solve` takes by default.
    for call in calls[: 2 if len(problem.labels) > 1000 else None]:
        with suppress(InputError):  # it does not apply to this problem
            call()


def _with_a_row(problem: Problem) -> None:
    import pyomo.environ as pyo

    model = build(problem)
    x = list(model.x.values())
    load = sum((1 + k * k % 7) * own for k, own in enumerate(x))
    solve(model, time_limit=_SECONDS)
    used = pyo.value(load, exception=False) or len(x)
    model.budget = pyo.Constraint(expr=load <= 0.85 * used)
    if solve(model, time_limit=_LONGER).objective is None:  # it has not come to the heuristics
        model.budget.set_value(load <= used)
        solve(model, time_limit=_LONGER)
    solve(model, method="lagrangian", solver="scip", time_limit=2 * _SECONDS)
    solve(model, method="tabu", time_limit=_SECONDS)


REHEARSALS: dict[str, Callable[[], None]] = {
    # These go straight to the kernels that a solve comes to last.
    "semidefinite": _semidefinite,
    "odd cycles": _odd_cycles,
    **{f"ascent for {name}": partial(_lagrangian, name) for name in ("MSTC", "APC", "KPC")},
    **{name: partial(_in_every_way, name) for name in SAMPLES},
}
