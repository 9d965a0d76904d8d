"""What the node bounds share, and the iterated roof dual as one. A domain is a partial point."""

import math
from fractions import Fraction
from typing import Self

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, filled_in
from qubo_mip.core.exact import float_below
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.qubo.bounds.iterated import iterated_energy
from qubo_mip.qubo.enumeration import minimise_by_enumeration
from qubo_mip.qubo.parts import EnergyRecord
from qubo_mip.search.nodes import EXHAUSTED, Node, PortableBound, Verdict, split
from qubo_mip.search.resuming import saved_tree
from qubo_mip.search.tree import Tree

ENUMERATED = 18


def tree_of(
    part: EnergyRecord, node_bound: PortableBound, name: str, run: Run, warm_start_bytes: int = 0
) -> Tree:
    size = part.polynomial.size
    start = saved_tree(part, name) or Node(np.full(size, FREE, np.int8))
    return Tree(part, node_bound, start, run, warm_start_bytes + size + 300, name)


def by_enumeration(part: EnergyRecord, partial: Bits, run: Run) -> Verdict:
    rest = minimise_by_enumeration(part.polynomial.substitute(partial), run)
    if rest is None:
        return Verdict(-math.inf)
    part.offer(filled_in(partial, rest))
    return EXHAUSTED


def scaled_bound(part: EnergyRecord, rest: Polynomial, energy: Fraction) -> float:
    """From an exact bound on what a node leaves; infinity if the node holds nothing better."""
    lowest = math.ceil(rest.value_at(energy) / part.polynomial.unit)
    return math.inf if lowest >= part.primal_bound else float_below(lowest * part.scale)


def branches(part: EnergyRecord, partial: Bits, variable: int) -> list[Node]:
    """The side of the incumbent comes first."""
    return split(partial, variable, part.incumbent[variable])


class IteratedBound:
    margin = 0.0

    def __init__(self, part: EnergyRecord, run: Run) -> None:
        self._part, self._run = part, run

    def state(self) -> None:
        return None

    @classmethod
    def restored(cls, part: EnergyRecord, state: None) -> Self:
        return cls(part, part.run)

    def __call__(self, node: Node) -> Verdict:
        part, partial = self._part, node.domain
        rest = part.polynomial.substitute(partial)
        if rest.size <= ENUMERATED:
            return by_enumeration(part, partial, self._run)
        bound = scaled_bound(part, rest, iterated_energy(rest, self._run))
        weight = np.abs(np.tile(rest.normalised.floats()[1], 2))
        heaviest = np.bincount(np.append(rest.first, rest.second), weight, rest.size).argmax()
        return Verdict(bound, branches(part, partial, np.flatnonzero(partial == FREE)[heaviest]))
