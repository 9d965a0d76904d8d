"""A result in Pyomo's words."""

import math
from typing import Any

import pyomo.environ as pyo
from pyomo.opt import Solution, SolutionStatus, SolverResults, TerminationCondition

from qubo_mip.core.result import Result, Stop
from qubo_mip.core.version import __version__


def results_of(model: Any, variables: list[Any], result: Result | None) -> Any:
    """While the solution is loaded. No result stands for an unbounded model."""
    results, condition = SolverResults(), _termination(result)
    solver, problem = results.solver, results.problem
    solver.name = f"qubo_mip {__version__}"
    solver.termination_condition = condition
    solver.status = TerminationCondition.to_solver_status(condition)
    notes = ("the model is unbounded",) if result is None else result.notes
    solver.message = "; ".join(notes).replace(":", ",")  # Pyomo would show a colon as \x3a

    objective = next(model.component_data_objects(pyo.Objective, active=True))
    problem.name, problem.sense = model.name, objective.sense
    problem.number_of_objectives, problem.number_of_variables = 1, len(variables)
    problem.number_of_constraints = sum(
        1 for _ in model.component_data_objects(pyo.Constraint, active=True)
    )
    problem.lower_bound, problem.upper_bound = -math.inf, math.inf
    if result is None:
        return results

    solver.wallclock_time = solver.time = result.seconds
    solver.statistics.branch_and_bound.number_of_bounded_subproblems = result.nodes
    bounds = result.bound, result.objective
    lower, upper = bounds if objective.is_minimizing() else reversed(bounds)
    problem.lower_bound = -math.inf if lower is None else lower
    problem.upper_bound = math.inf if upper is None else upper
    if result.objective is not None:
        solution = Solution()
        solution._cuid = False  # noqa: SLF001 (its keys are names)
        is_proved = condition == TerminationCondition.optimal
        solution.status = SolutionStatus.optimal if is_proved else SolutionStatus.feasible
        solution.gap = problem.upper_bound - problem.lower_bound
        solution.objective[objective.name] = {"Value": result.objective}
        solution.variable.update({v.name: {"Value": v.value} for v in variables})
        results.solution.insert(solution)
    return results


def _termination(result: Result | None) -> Any:
    """Other solvers say optimal at their gap limit too. Here that takes a proof."""
    if result is None:
        return TerminationCondition.unbounded
    if result.status in ("optimal", "infeasible"):
        return TerminationCondition(str(result.status))
    if result.stop == Stop.TIME_LIMIT:
        return TerminationCondition.maxTimeLimit
    if result.stop == Stop.INTERRUPTED:
        return TerminationCondition.userInterrupt
    if result.objective is None:
        return TerminationCondition.noSolution
    return TerminationCondition.feasible
