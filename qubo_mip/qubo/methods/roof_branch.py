"""Branch and bound on the implication network (Tavares 9.3), with a bound of the user's choice."""

import heapq
import itertools
import math
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.exact import rescaled
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.qubo.bounds import named
from qubo_mip.qubo.bounds.iterated import iterated_energy
from qubo_mip.qubo.enumeration import minimise_by_enumeration
from qubo_mip.qubo.ledger import Part
from qubo_mip.qubo.plan import Plan
from qubo_mip.qubo.presolve.roof import Posiform, roof_network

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
    """The open node with the lowest bound comes next."""
    f, tickets = part.polynomial, itertools.count()
    waiting = [(part.lowest, 0, np.full(f.size, FREE, np.int8))]
    with run.phase("search"):
        while waiting and waiting[0][0] < part.level and not run.stop:
            lowest, _, partial = waiting[0]
            part.raise_bound(lowest)
            lowest, branch = _explore(part, partial, lowest, _BOUNDS[bound], run)
            if run.stop:
                break
            heapq.heappop(waiting)
            part.nodes += 1
            for bit in (0, 1) if lowest < part.level else ():
                partial[branch] = bit
                heapq.heappush(waiting, (lowest, -next(tickets), partial.copy()))
    part.raise_bound(waiting[0][0] if waiting else part.level)
    part.stop = run.stop or Stop.COMPLETED


def _explore(
    part: Part, partial: Bits, lowest: int, bound: named.EnergyBound, run: Run
) -> tuple[int, int]:
    """Fix what the flow and enumeration settle, and return (a bound, the variable to branch on)."""
    f = part.polynomial

    def energy_of(rest: Polynomial, energy: Fraction) -> int:
        return math.ceil(rest.value_at(energy) / f.unit)

    rest, free = f.substitute(partial), np.flatnonzero(partial == FREE)
    network = roof_network(rest, run)
    lowest = max(lowest, energy_of(rest, network.bound))
    if lowest >= part.level:
        return lowest, 0
    partial[free], _ = network.persistencies()
    rest = f.substitute(partial)
    small = rest.in_components_up_to(_ENUMERATED)
    if small.any():
        best = minimise_by_enumeration(
            rest.substitute(np.where(small, FREE, 0).astype(np.int8)), run
        )
        partial[np.flatnonzero(partial == FREE)[small]] = FREE if best is None else best
        rest = f.substitute(partial)
    if rest.size == 0:
        part.offer(partial)
        return part.level, 0
    merit = _branching_merit(network.posiform(), len(free))
    branch = free[np.argmax(np.where(partial[free] == FREE, merit, -np.inf))]
    return max(lowest, energy_of(rest, bound(rest, run))), int(branch)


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
