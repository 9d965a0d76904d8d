"""The accounts of a quadratic sum problem."""

import numpy as np

from qubo_mip.core.exact import normalised_unit, to_floats
from qubo_mip.core.run import Run
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.structures.ledger import NOISE, SumAccounts


class Ledger(SumAccounts):
    def __init__(self, problem: QuadraticData, run: Run) -> None:
        left, _, right, _ = whole = problem.pair_costs
        total = int(left.sum()) * int(right.sum())
        super().__init__(problem, run, (total - problem.magnitude) // 2, reports=True)
        units = normalised_unit(left), normalised_unit(right)
        self.problem, self.step = problem, units[0] * units[1]
        self.costs = whole._replace(
            left=np.ascontiguousarray(to_floats(left, units[0])),
            right=np.ascontiguousarray(to_floats(right, units[1])),
        )
        self.noise = NOISE * float(problem.magnitude * self.step)
        self.cutoff = float(problem.magnitude * self.step) + 1
