"""Fixing variables by roof duality and symmetry, and lifting a solution of the rest."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Indices, Mask
from qubo_mip.core.run import Run
from qubo_mip.qubo.polynomial import Polynomial
from qubo_mip.qubo.presolve.roof import roof_network

# Each round is a flow over all that remains, and late rounds fix little.
_MOST_SYMMETRY_ROUNDS = 4


@dataclass(frozen=True)
class Reduction:
    partial: Bits
    """For each original variable its value in one optimum, or FREE."""
    strong: Mask
    """Where every optimum has that value."""
    rest: Polynomial
    """The function of the free variables, with the constant that keeps its values."""
    bound: Fraction

    @classmethod
    def of_nothing(cls, polynomial: Polynomial) -> "Reduction":
        size = polynomial.size
        bound = polynomial.value_at(polynomial.lowest_conceivable_level())
        return cls(np.full(size, FREE, np.int8), np.zeros(size, np.bool_), polynomial, bound)

    def lift(self, rest_values: Bits) -> Bits:
        x = self.partial.copy()
        x[x == FREE] = rest_values
        return x


def reduce_by_roof(polynomial: Polynomial, run: Run) -> Reduction:
    """Fix the strong and weak persistencies, and one variable of each symmetric component."""
    reduction = _one_flow(polynomial, run)
    for _ in range(_MOST_SYMMETRY_ROUNDS):
        anchors = _symmetry_anchors(reduction.rest)
        if run.stop or len(anchors) == 0:
            break
        anchored = np.full(reduction.rest.size, FREE, np.int8)
        anchored[anchors] = 0
        further = _one_flow(reduction.rest.substitute(anchored), run)
        anchored[anchored == FREE] = further.partial
        bound = max(reduction.bound, further.bound)
        reduction = Reduction(reduction.lift(anchored), reduction.strong, further.rest, bound)
    return reduction


def _one_flow(polynomial: Polynomial, run: Run) -> Reduction:
    network = roof_network(polynomial, run)
    partial, strong = network.persistencies()
    bound = polynomial.value_at(network.bound)
    return Reduction(partial, strong, polynomial.substitute(partial), bound)


def _symmetry_anchors(polynomial: Polynomial) -> Indices:
    """The best-connected variable of each component that is unchanged when all its bits flip."""
    component = polynomial.component_of
    symmetric = np.bincount(component, weights=polynomial.fields() != 0) == 0
    ends = np.concatenate([polynomial.first, polynomial.second])
    by_degree = np.argsort(-np.bincount(ends, minlength=polynomial.size), kind="stable")
    _, first_of_component = np.unique(component[by_degree], return_index=True)
    return np.asarray(by_degree[first_of_component][symmetric])
