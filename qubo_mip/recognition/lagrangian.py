"""The search of the quadratic sum problems, as a `Rival` of the semidefinite one."""

import numpy as np

from qubo_mip.constrained.delegation import delegate
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.core.exact import compact
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.quadratic import driver
from qubo_mip.quadratic.bounds import lagrangian_bound
from qubo_mip.quadratic.branching import can_branch
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.recognition.feasible_sets import FeasibleSet, feasible_set_of
from qubo_mip.structures.pair_costs import PairCosts

_ROOT_ROUNDS = 15


class LagrangianSearch:
    advantage = 2.5

    def __init__(self, record: ProgramRecord, feasible_set: FeasibleSet) -> None:
        self.name = f"the Lagrangian search for {feasible_set.name}"
        self._record, self._variables = record, feasible_set.variables
        self._problem = quadratic_problem(record.given, feasible_set)

    def bound_root(self, run: Run) -> float:
        record = self._record
        record.method = "branch"
        with run.phase("bound"):
            bound = lagrangian_bound(self._problem, run.quiet(), _ROOT_ROUNDS)
        record.claim_value(bound, self.name)
        return float(record.dual_bound * record.scale)

    def is_enough(self, bound: float) -> bool:
        return False

    def finish(self) -> None:
        delegate(self._record, self._problem, driver, self._variables, self.name)


def quadratic_problem(f: Polynomial, feasible_set: FeasibleSet) -> QuadraticData:
    _, structure, variables = feasible_set
    twice = np.diag(2 * f.linear)
    twice[f.first, f.second] = twice[f.second, f.first] = f.quadratic
    costs = PairCosts.of_matrix(compact(twice[np.ix_(variables, variables)]))
    return QuadraticData(structure, costs, f.unit / 2, "min", f.constant)


def lagrangian_search(record: ProgramRecord) -> LagrangianSearch | None:
    program = record.program
    feasible_set = None if len(program.pairs) else feasible_set_of(program.rows)
    if feasible_set is None or not can_branch(feasible_set.structure):
        return None
    return LagrangianSearch(record, feasible_set)
