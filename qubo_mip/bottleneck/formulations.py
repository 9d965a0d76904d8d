"""Pyomo models of a bottleneck problem. Each function adds the objective and its rows."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from qubo_mip.bottleneck.bounds import element_levels
from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.core.arrays import Bits, Floats, Indices, group_by
from qubo_mip.core.run import Run
from qubo_mip.mip.formulated import Formulated, model_of_decisions, set_objective
from qubo_mip.mip.modelling import check_size, for_each, weighted_sum

INSTEAD = "the method threshold"

Helpers = Callable[[int], Floats]
"""From the rank of a solution, the values of the variables that a formulation adds."""


@dataclass(frozen=True)
class Ranked:
    """The costs as ranks into `levels`. Pairs that no solution can hold have rank 0."""

    problem: BottleneckData
    run: Run
    levels: Floats
    rank: Indices
    """Symmetric."""

    @classmethod
    def of(
        cls,
        problem: BottleneckData,
        name: str,
        run: Run,
        low: float = -math.inf,
        high: float = math.inf,
    ) -> "Ranked":
        """Levels outside low..high are moved to those ends."""
        matrix = problem.pair_costs.matrix(f"the formulation {name}", INSTEAD)
        matrix = np.maximum(matrix, matrix.T)
        floor = max(low, matrix.diagonal().min()) if len(matrix) else 0.0
        for groups in problem.structure.exclusive_groups():
            matrix[np.equal.outer(groups, groups) & ~np.eye(len(matrix), dtype=np.bool_)] = floor
        levels = np.unique(np.append(np.clip(matrix, floor, high, out=matrix), floor))
        return cls(problem, run, levels, np.searchsorted(levels, matrix))

    def pairs(self, name: str) -> list[tuple[int, int]]:
        """Those that cost more than their elements alone, and the elements above the floor."""
        alone = self.rank.diagonal()
        wanted = np.triu(self.rank > np.maximum.outer(alone, alone)) | np.diag(alone > 0)
        check_size(name, int(wanted.sum()), INSTEAD)
        return [(e, f) for e, f in np.argwhere(wanted).tolist()]


def formulate(ranked: Ranked, name: str, labels: Sequence[Hashable], separated: bool) -> Formulated:
    """In a solve the costs are replaced by their ranks, which a solver tells apart safely."""
    problem, model = ranked.problem, model_of_decisions(name, labels)
    on_structure = problem.structure.add_rows(model, None, separated)
    costs = [
        k if separated else float(problem.value_at(level)) for k, level in enumerate(ranked.levels)
    ]
    objective, helpers = problem.family.formulations[name].load()(
        model, ranked, np.array(costs, float)
    )
    set_objective(model, objective, 1 if separated else problem.sign)

    def all_helpers(x: Bits) -> Floats:
        rank = int(ranked.rank[np.ix_(x == 1, x == 1)].max())
        return np.concatenate([on_structure.helpers(x), helpers(rank)])

    return replace(on_structure, helpers=all_helpers)


def minmax(model: Any, ranked: Ranked, cost: Floats) -> tuple[Any, Helpers]:
    """For the least cost L:  z >= L + (q_ef - L) (x_e + x_f - 1),  z >= L + (q_ee - L) x_e."""
    x, pairs = list(model.x.values()), ranked.pairs("minmax")
    z, above = _largest_cost(model, cost), (cost - cost[0]).tolist()

    @for_each(model, pairs)
    def pair(e: int, f: int) -> Any:
        both = x[e] if e == f else x[e] + x[f] - 1
        return z >= float(cost[0]) + above[ranked.rank[e, f]] * both

    return z, lambda rank: cost[[rank]]


def aggregated(model: Any, ranked: Ranked, cost: Floats) -> tuple[Any, Helpers]:
    """Let no solution with e cost less than g_e, and let a solution hold one of G at most:

        z >= L + sum_{f in G} (g_f - L) x_f,
        z >= g_e + sum_{f in G} (max(q_ef, g_e, g_f) - g_e) x_f - M_eG (1 - x_e).

    G is a row of an assignment, a bundle of parallel edges, or one element. A row is left out
    unless some q_ef exceeds both g_e and g_f, and M_eG is as small as it can be.
    """
    x = list(model.x.values())
    structure = ranked.problem.structure
    low = float(cost[0])
    levels = element_levels(ranked.problem, ranked.run)
    g = cost[np.minimum(np.searchsorted(ranked.levels, levels), len(cost) - 1)]
    group_of = next(iter(structure.exclusive_groups()), np.arange(len(x)))
    start, member = group_by(group_of, int(group_of.max(initial=-1)) + 1)
    groups = np.split(member, start[1:-1]) if len(x) else []
    q = cost[ranked.rank]
    first, second = np.nonzero((q > np.maximum.outer(g, g)) & np.less.outer(group_of, group_of))
    wanted = np.divmod(np.unique(first * len(x) + group_of[second]), max(len(x), 1))
    check_size("aggregated", len(wanted[0]), INSTEAD)
    z = _largest_cost(model, cost)

    @for_each(model, range(len(groups)))
    def alone(k: int) -> Any:
        return z >= low + weighted_sum(g[groups[k]] - low, (x[f] for f in groups[k]))

    @for_each(model, list(zip(*(part.tolist() for part in wanted), strict=True)))
    def together(e: int, k: int) -> Any:
        both = np.maximum(np.maximum(q[e, groups[k]], g[groups[k]]), g[e])
        relief = float(max(g[e] - low, (both - g[groups[k]]).max()))
        extra = weighted_sum(both - g[e], (x[f] for f in groups[k]))
        return z >= float(g[e]) + extra - relief * (1 - x[e])

    return z, lambda rank: cost[[rank]]


def levels(model: Any, ranked: Ranked, cost: Floats) -> tuple[Any, Helpers]:
    """With the distinct costs z_0 < z_1 < ...,  u_k says that z_k is reached:

    min  z_0 + sum (z_k - z_{k-1}) u_k,   u_k >= u_{k+1},   x_e + x_f - 1 <= u_k  where q_ef = z_k.
    """
    x, pairs = list(model.x.values()), ranked.pairs("levels")
    u = model.reached = pyo.Var(range(1, len(cost)), domain=pyo.Binary)

    @for_each(model, range(2, len(cost)))
    def in_order(k: int) -> Any:
        return u[k] <= u[k - 1]

    @for_each(model, pairs)
    def pair(e: int, f: int) -> Any:
        return (x[e] if e == f else x[e] + x[f] - 1) <= u[int(ranked.rank[e, f])]

    objective = float(cost[0]) + weighted_sum(np.diff(cost), u.values())
    return objective, lambda rank: 1.0 * (np.arange(1, len(cost)) <= rank)


def _largest_cost(model: Any, cost: Floats) -> Any:
    small_and_whole = (cost == np.rint(cost)).all() and np.abs(cost).max() < 1e9
    domain = pyo.Integers if small_and_whole else pyo.Reals
    model.z = pyo.Var(domain=domain, bounds=(float(cost[0]), float(cost[-1])))
    return model.z
