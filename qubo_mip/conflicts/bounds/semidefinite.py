"""Shor's bound for a conflict problem."""

from fractions import Fraction

import numpy as np

from qubo_mip.conflicts.problem import ConflictProblem
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import edges_of
from qubo_mip.structures.shor import shor_value


def sdp_bound(problem: ConflictProblem, run: Run) -> Fraction:
    own = np.arange(problem._structure.size)
    f = Polynomial.from_terms(len(own), own, own, problem._whole, problem._unit, Fraction(0))
    return shor_value(f, problem._structure, np.array(edges_of(problem._graph)), run)
