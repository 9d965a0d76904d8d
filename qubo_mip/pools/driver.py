"""Where a solve begins. The code for pools is loaded only if several solutions are wanted."""

from typing import Any

from qubo_mip.core.problem import ProblemData
from qubo_mip.core.run import Run
from qubo_mip.search.record import Record


def solve_model(model: Any, run: Run, start: Any) -> Record[Any]:
    if run.options.solutions is None:
        from qubo_mip.recognition.models import solve_model
    else:
        from qubo_mip.pools.models import solve_model
    return solve_model(model, run, start)


def solve_problem(problem: ProblemData, run: Run, start: Any) -> Record[Any]:
    if run.options.solutions is None:
        return problem.family.load_driver().solve(problem, run, start)
    from qubo_mip.pools.problems import solve_problem

    return solve_problem(problem, run, start)
