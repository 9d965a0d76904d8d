"""PREPRO (Tavares 7.4): apply the cheapest rule that still pays, until none does.

Each component has its own gap to the incumbent, so all components advance together.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.run import Run
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.presolve.derivatives import derivative_relations
from qubo_mip.qubo.presolve.elimination import eliminate_low_degrees
from qubo_mip.qubo.presolve.probing import Prober
from qubo_mip.qubo.presolve.reduction import Reduction, break_symmetry, fix_persistencies
from qubo_mip.qubo.presolve.roof import roof_network
from qubo_mip.qubo.presolve.ties import TieBroken

Rule = Callable[[Reduction, Run], Reduction]

_STEPS_PER_TERM = 300
_STEPS_PER_RULE = 500_000
"""What a rule costs besides its flows."""
_LARGEST_FOR_PATIENCE = 2000
"""In a larger function the gap is too wide to rule anything out."""
_ENOUGH_FOR_A_ROUND = 0.15
"""Once probing can remove this share of the variables, it goes on with the smaller function."""


@dataclass(frozen=True)
class Effort:
    free_steps: int
    """Beyond these, work goes on only while it pays. A step is a flow's look at one arc."""
    least_share: float
    """The share of the variables that a rule must remove to have paid."""
    least_probes: int
    """So many variables are probed before probing is judged."""
    patience: int
    """Of the first search for an incumbent."""


THOROUGH = Effort(free_steps=10**9, least_share=0.05, least_probes=500, patience=10)
THRIFTY = Effort(free_steps=0, least_share=0.04, least_probes=12, patience=1)


class FullPresolve:
    """Carries on from a reduction by roof duality."""

    def __init__(self, reduction: Reduction, start: Bits | None, effort: Effort) -> None:
        self._reduction, self._effort = reduction, effort
        self.incumbent = (
            np.zeros(reduction.lifting.size, np.int8) if start is None else start.copy()
        )
        """By original variable; only the values of the remaining ones mean anything."""
        self._patience, self._steps = effort.patience, 0
        self._random = np.random.default_rng(0)

    def reduce(self, run: Run, *further: Rule) -> Reduction:
        rules = [_by_degree_and_flow, self._by_derivatives, self._by_probing, *further]
        reduction, turn = self._reduction, 0
        while turn < len(rules) and reduction.rest.size and not run.stop:
            before, reduction = reduction, rules[turn](reduction, run)
            turn = 0 if self._has_paid(before, reduction) else turn + 1
        if reduction.rest.size and not run.stop:
            reduction = _by_degree_and_flow(reduction, run)
        return reduction.at_least(Reduction.of_nothing(reduction.rest).bound)

    def _has_paid(self, before: Reduction, after: Reduction) -> bool:
        terms = len(before.rest.first) + len(before.relations)
        self._steps += _STEPS_PER_RULE + _STEPS_PER_TERM * terms
        removed = before.rest.size - after.rest.size
        if self._steps < self._effort.free_steps:
            return removed > 0 or len(after.relations) > len(before.relations)
        return removed >= self._effort.least_share * before.rest.size

    def _tie_broken(self, reduction: Reduction, run: Run) -> TieBroken:
        g, x = reduction.penalised, self.incumbent[reduction.lifting.kept]
        patience = self._patience if g.size <= _LARGEST_FOR_PATIENCE else min(self._patience, 1)
        *_, x = x, *improvements(g, x, patience, run)
        self.incumbent[reduction.lifting.kept], self._patience = x, 1
        return TieBroken.of(g, x)

    def _by_derivatives(self, reduction: Reduction, run: Run) -> Reduction:
        g = self._tie_broken(reduction, run).polynomial
        return reduction.knowing(derivative_relations(g, run))

    def _by_probing(self, reduction: Reduction, run: Run) -> Reduction:
        tie_broken = self._tie_broken(reduction, run)
        g, effort = tie_broken.polynomial, self._effort
        network = roof_network(g, run)
        if run.stop:
            return reduction
        prober = Prober(g, network)
        found = [prober.compare_with(tie_broken, network)]
        order, done, removals = self._random.permutation(prober.open_variables), 0, 0
        while done < len(order) and removals < _ENOUGH_FOR_A_ROUND * g.size and not run.stop:
            free = self._steps + prober.steps < effort.free_steps
            if not free and done >= effort.least_probes and removals < effort.least_share * done:
                break
            relations, count, more = prober.probe(order[done : done + 4 + min(g.size // 100, 500)])
            found.append(relations)
            done, removals = done + count, removals + more
        self._steps += prober.steps
        f = reduction.rest
        lowest = g.value_at(prober.bound - g.size)  # no distance exceeds the size
        bound = f.value_at(math.ceil((lowest - f.constant) / f.unit))
        return reduction.at_least(bound).knowing(np.concatenate(found))


def _by_degree_and_flow(reduction: Reduction, run: Run) -> Reduction:
    return break_symmetry(fix_persistencies(eliminate_low_degrees(reduction), run), run)
