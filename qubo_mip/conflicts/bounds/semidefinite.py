"""Shor's bound for a conflict problem."""

from fractions import Fraction

import numpy as np

from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import edges_of
from qubo_mip.structures.shor import shor_value


def sdp_bound(problem: ConflictData, run: Run) -> Fraction:
    own = np.arange(problem.structure.size)
    f = Polynomial.from_terms(len(own), own, own, problem.whole, problem.unit, Fraction(0))
    return shor_value(f, problem.structure, np.array(edges_of(problem.graph)), run)
