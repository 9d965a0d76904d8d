"""Shor's bound for a quadratic sum problem."""

from fractions import Fraction

import numpy as np

from qubo_mip.core.exact import compact
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.semidefinite.relaxation import check_spins
from qubo_mip.structures.shor import shor_value


def sdp_bound(problem: QuadraticData, run: Run) -> Fraction:
    structure = problem.structure
    check_spins(structure.size)
    Q = problem.pair_costs.block(slice(None), slice(None))
    rows, columns = np.nonzero(Q)
    whole = compact(Q[rows, columns])
    f = Polynomial.from_terms(len(Q), rows, columns, whole, problem.unit, problem.offset)
    return shor_value(f, structure, None, run)
