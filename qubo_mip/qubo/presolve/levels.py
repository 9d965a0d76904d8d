"""The levels that `presolve` offers by name."""

from qubo_mip.core.run import Run
from qubo_mip.qubo.presolve.presolved import Presolved
from qubo_mip.qubo.presolve.reduction import reduce_by_roof
from qubo_mip.qubo.problem import BinaryProblem


def presolve_by_roof(problem: BinaryProblem, run: Run) -> Presolved:
    return Presolved(problem, reduce_by_roof(problem._polynomial, run))
