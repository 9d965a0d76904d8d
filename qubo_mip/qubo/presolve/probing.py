"""Probing (Tavares 7.3.1): the roof dual with one literal forced, on top of the maximal flow."""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.core.exact import rescaled, sum_by
from qubo_mip.core.kernels import kernel
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.graphs.local_flow import (
    STEPS,
    UNLIMITED,
    LocalNetwork,
    clear,
    local_network,
    push_to_partners,
    reachable,
)
from qubo_mip.qubo.presolve.roof import ImplicationNetwork
from qubo_mip.qubo.presolve.ties import TieBroken

_STEPS_BETWEEN_CLOCK_READINGS = 20_000_000
_STEPS_PER_ROUND = 10**9
_LEAST_STEPS_PER_PROBE = 3000
"""With these two, a round over a huge function takes linear time."""
_MOST_IMPLICATIONS = 150
"""Kept from one probe. The nearest come first, and the closure gives many of the others."""


class Prober:
    def __init__(self, f: Polynomial, network: ImplicationNetwork) -> None:
        self._f, self._floor = f, network.bound
        flow, (self._partial, self._strong) = network.flow, network.persistencies()
        self.open_variables = np.flatnonzero(~self._strong)
        # No flow can pass a literal that the constants already decide.
        undecided = np.repeat(np.append(~self._strong, False), 2)[flow.head]
        halves = network.symmetric_residual() * (undecided & undecided[flow.reverse])
        capacity, self._step = rescaled(halves, 60)
        self._network = local_network(flow.arcs, capacity, capacity.copy())
        # Rounding has taken less than 1 off each arc, so less than this could still flow.
        self._margin = len(capacity) if self._step > 1 else 0
        self._allowance = np.full(f.size, UNLIMITED)
        """For each variable, the flow beyond which a literal is in no better point."""
        self._truth = np.zeros(2 * f.size + 2, np.bool_)
        self._gain = np.zeros(f.size, np.int64)
        """For each probed variable, the smaller of its two flows."""

    @property
    def steps(self) -> int:
        return int(self._network.tally[STEPS])

    @property
    def bound(self) -> Fraction:
        """An energy: in each component, one of the two probes of the best variable must be paid."""
        best = np.zeros(self._f.size, np.int64)
        np.maximum.at(best, self._f.component_of, self._gain)
        return self._floor + self._step * int(best.sum()) / 4

    def compare_with(self, tie_broken: TieBroken, network: ImplicationNetwork) -> Indices:
        """Let the incumbent rule out literals. Return the relations that need no probe."""
        f, posiform, truth = self._f, network.posiform(), tie_broken.truth()
        left, right, halves = posiform.left, posiform.right, posiform.halves
        component = np.append(f.component_of, 0)[right // 2]
        paid = truth[left] & truth[right]
        gap = sum_by(component[paid], halves[paid], f.size) - 2 * tie_broken.least_gain
        gap_at = gap[f.component_of]
        scaled = 2 * gap_at.astype(object) * self._step.denominator // self._step.numerator
        self._allowance = np.clip(scaled, 0, UNLIMITED).astype(np.int64)
        self._truth = truth
        heavy = ~paid & (halves > gap[component])  # Lemma 4.3
        # Where nothing can be better, the incumbent is the answer.
        lost = np.flatnonzero(np.repeat(gap_at < 0, 2) & ~truth[:-2])
        lost = np.append(lost, 2 * np.flatnonzero(self._strong) + self._partial[self._strong])
        return np.transpose([np.append(left[heavy], lost), np.append(right[heavy], lost)])

    def probe(self, variables: Indices) -> tuple[Indices, int, int]:
        """Probe the first few: return (relations, how many were probed, how many removals)."""
        steps = max(_LEAST_STEPS_PER_PROBE, _STEPS_PER_ROUND // (2 * self._f.size))
        literals, done, removals = _probe(
            self._network, variables, self._allowance, self._truth, self._margin, steps, self._gain
        )
        return literals.reshape(-1, 2), done, removals


@kernel
def _probe(
    network: LocalNetwork,
    variables: Indices,
    allowance: Indices,
    truth: Mask,
    margin: int,
    steps: int,
    gain: Indices,
) -> tuple[Indices, int, int]:
    last_step = network.tally[STEPS] + _STEPS_BETWEEN_CLOCK_READINGS
    implied_by = np.full(len(truth), -1)
    literals, source, done, removals = [0][:0], np.empty(1, np.int64), 0, 0
    while done < len(variables) and network.tally[STEPS] < last_step:
        variable, done = variables[done], done + 1
        gain[variable], found = UNLIMITED, False
        # The literal that the incumbent denies goes first: if it fails, the other is not needed.
        denied = 2 * variable + truth[2 * variable]
        for u in (denied, denied ^ 1):
            source[0] = u
            flow, maximal = push_to_partners(network, source, allowance[variable], steps, False)
            consequences = reachable(network, u, margin) if maximal else source[:0]
            clear(network)
            gain[variable] = min(gain[variable], flow)
            if u == denied and flow > allowance[variable]:
                literals.extend([u, u])
                gain[variable], found = 0, True
                break
            for rank, v in enumerate(consequences):
                if implied_by[v] == u ^ 1:
                    literals.extend([v ^ 1, v ^ 1])
                    found = True
                elif implied_by[v ^ 1] == u ^ 1:
                    literals.extend([u, v ^ 1, u ^ 1, v])
                    found = True
                elif rank < _MOST_IMPLICATIONS:
                    literals.extend([u, v ^ 1])
                implied_by[v] = u
        removals += found
    return np.array(literals), done, removals
