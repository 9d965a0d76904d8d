"""Shor's bound for a quadratic sum problem."""

from fractions import Fraction

from qubo_mip.core.run import Run
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.semidefinite.relaxation import check_spins
from qubo_mip.structures.shor import shor_value


def sdp_bound(problem: QuadraticData, run: Run) -> Fraction:
    check_spins(problem.structure.size)  # before the polynomial lists all the pairs
    return shor_value(problem.polynomial(), problem.structure, None, run)
