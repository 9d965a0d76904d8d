"""What the node bounds share, and the iterated roof dual as one."""

import math
from collections.abc import Callable

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.exact import to_number_below
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Node, Verdict
from qubo_mip.qubo.bounds.iterated import iterated_energy
from qubo_mip.qubo.enumeration import minimise_by_enumeration

ENUMERATED = 18


def partial_of(node: Node, size: int) -> Bits:
    """For a program whose first columns are the variables."""
    lower, upper = node.lower[:size], node.upper[:size]
    return np.where(lower < upper, FREE, lower).astype(np.int8)


def by_enumeration(
    f: Polynomial, partial: Bits, node: Node, point_of: Callable[[Bits], Floats], run: Run
) -> Verdict:
    rest = minimise_by_enumeration(f.substitute(partial), run)
    if rest is None:
        return Verdict(-math.inf)
    partial[partial == FREE] = rest
    node.offer(point_of(partial))
    return Verdict(math.inf)


class IteratedBound:
    def __init__(self, f: Polynomial, point_of: Callable[[Bits], Floats], run: Run) -> None:
        self._f, self._point_of, self._run = f.normalised, point_of, run

    def __call__(self, node: Node) -> Verdict:
        partial = partial_of(node, self._f.size)
        rest = self._f.substitute(partial)
        if rest.size <= ENUMERATED:
            return by_enumeration(self._f, partial, node, self._point_of, self._run)
        bound = to_number_below(rest.value_at(iterated_energy(rest, self._run)))
        weight = np.abs(np.tile(rest.normalised.floats()[1], 2))
        heaviest = np.bincount(np.append(rest.first, rest.second), weight, rest.size).argmax()
        return Verdict(bound, branch=int(np.flatnonzero(partial == FREE)[heaviest]))
