"""Branch and bound on the implication network (Tavares 9.3), with a bound of the user's choice."""

import math
from fractions import Fraction
from typing import Self

import numpy as np

from qubo_mip.core.arrays import FREE, Floats
from qubo_mip.core.exact import rescaled
from qubo_mip.core.run import Run
from qubo_mip.qubo.bounds import named
from qubo_mip.qubo.bounds.iterated import iterated_energy
from qubo_mip.qubo.bounds.nodes import branches, scaled_bound, tree_of
from qubo_mip.qubo.enumeration import minimise_by_enumeration
from qubo_mip.qubo.parts import EnergyRecord, Part
from qubo_mip.qubo.plan import Plan
from qubo_mip.qubo.presolve.roof import Posiform, roof_network
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict

_ENUMERATED = 16
_NEWTON_STEPS = 5
_BOUNDS: dict[str, named.EnergyBound] = {
    "roof": lambda f, _: Fraction(f.lowest_conceivable_energy()),  # each node has it anyway
    "iterated": iterated_energy,
    "squeezed": lambda f, run: named.squeezed_energy(f, run, rounds=1),
    "project-lift": lambda f, run: named.squeezed_energy(f, run, rounds=1, with_origin=True),
    "sdp": lambda f, run: named.sdp_energy(f, run, cuts="none"),
}


def solve_by_roof_branching(part: Part, plan: Plan, run: Run, bound: str) -> None:
    with run.phase("search"):
        tree_of(part, _RoofBound(part, bound, run), "roof dual", run).advance()


class _RoofBound:
    """It fixes what the flow and enumeration settle, and bounds the rest."""

    margin = 0.0

    def __init__(self, part: EnergyRecord, bound: str, run: Run) -> None:
        self._part, self._name, self._bound, self._run = part, bound, _BOUNDS[bound], run

    def state(self) -> str:
        return self._name

    @classmethod
    def restored(cls, part: EnergyRecord, state: str) -> Self:
        return cls(part, state, part.run)

    def __call__(self, node: Node) -> Verdict:
        part, run, f, partial = self._part, self._run, self._part.polynomial, node.domain.copy()
        rest, free = f.substitute(partial), np.flatnonzero(partial == FREE)
        network = roof_network(rest, run)
        bound = scaled_bound(part, rest, network.bound)
        if bound == math.inf or run.stop:
            return Verdict(bound)
        partial[free], _ = network.persistencies()
        rest = f.substitute(partial)
        small = rest.in_components_up_to(_ENUMERATED)
        if small.any():
            alone = rest.substitute(np.where(small, FREE, 0).astype(np.int8))
            best = minimise_by_enumeration(alone, run)
            partial[np.flatnonzero(partial == FREE)[small]] = FREE if best is None else best
            rest = f.substitute(partial)
        if rest.size == 0:
            part.offer(partial)
            return EXHAUSTED
        merit = _branching_merit(network.posiform(), len(free))
        branch = free[np.argmax(np.where(partial[free] == FREE, merit, -np.inf))]
        bound = max(bound, scaled_bound(part, rest, self._bound(rest, run)))
        return Verdict(bound, branches(part, partial, branch))


def _branching_merit(posiform: Posiform, size: int) -> Floats:
    """-log p, where p^-a + p^-b = 1 for the weights a and b at a variable's literals."""
    weight = np.tile(rescaled(posiform.halves, 50)[0], 2)
    at = np.bincount(np.append(posiform.left, posiform.right), weight, 2 * size + 2)
    sides = 1 + at[:-2].reshape(-1, 2)
    log_root = np.log(2) / sides.mean(axis=1)
    for _ in range(_NEWTON_STEPS):
        powers = np.exp(-log_root[:, None] * sides)
        log_root += (powers.sum(axis=1) - 1) / (sides * powers).sum(axis=1)
    return -log_root
