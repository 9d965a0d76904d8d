"""Where a solve begins. The code for pools and for certificates is loaded only if it is wanted."""

from typing import Any

from qubo_mip.core.problem import ProblemData
from qubo_mip.core.run import Run
from qubo_mip.search.record import Record


def solve_model(model: Any, run: Run, start: Any) -> Record[Any]:
    if run.options.certificate is not None:
        from qubo_mip.certificates.driver import solve_model
    elif run.options.solutions is None:
        from qubo_mip.recognition.models import solve_model
    else:
        from qubo_mip.pools.models import solve_model
    return solve_model(model, run, start)


def solve_problem(problem: ProblemData, run: Run, start: Any) -> Record[Any]:
    if run.options.certificate is not None and not problem.is_model:
        from qubo_mip.certificates.driver import solve_problem
    elif run.options.solutions is not None:
        from qubo_mip.pools.problems import solve_problem
    else:
        return problem.family.load_driver().solve(problem, run, start)
    return solve_problem(problem, run, start)
