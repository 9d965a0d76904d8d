"""Pyomo models of a conflict problem: the structure's rows, and a way to forbid the pairs."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.core.arrays import FREE, Floats, Indices
from qubo_mip.graphs.adjacency import Graph, edges_of
from qubo_mip.graphs.cliques import cover_edges
from qubo_mip.mip.callbacks import Separator
from qubo_mip.mip.formulated import Formulated, model_of_decisions, set_objective
from qubo_mip.mip.modelling import check_size, for_each, total, weighted_sum
from qubo_mip.qubo.stable.odd_cycles import violated_odd_cycles

ConflictRows = Callable[[Any, Graph, Indices], list[Separator]]


def formulate(
    problem: ConflictData,
    name: str,
    labels: Sequence[Hashable],
    cost: Floats,
    graph: Graph,
    separated: bool,
) -> Formulated:
    """min  cost @ x  over the structure, with no edge of the graph inside the chosen set."""
    structure, (structure_half, _, _) = problem.structure, name.rpartition("+")
    model = model_of_decisions(name, labels)
    x = list(model.x.values())
    set_objective(model, weighted_sum(cost, x), 1 if separated else problem.sign)
    formulated = structure.add_rows(model, structure_half or None, separated)

    @for_each(model, np.flatnonzero(problem.partial != FREE).tolist())
    def decided(e: int) -> Any:
        return x[e] == int(problem.partial[e])

    add_conflicts: ConflictRows = problem.family.formulations[name].load()
    cuts = add_conflicts(model, graph, structure.exclusive_groups())
    return replace(formulated, callbacks=replace(formulated.callbacks, cuts=cuts))


def pairs(model: Any, graph: Graph, groups: Indices) -> list[Separator]:
    """x_e + x_f <= 1  for each conflict (Zhang 2.7)."""
    x, (first, second) = list(model.x.values()), edges_of(graph)
    check_size("pairs", len(first), instead="star")

    @for_each(model, list(zip(first.tolist(), second.tolist(), strict=True)))
    def conflict(e: int, f: int) -> Any:
        return x[e] + x[f] <= 1

    return []


def star(model: Any, graph: Graph, groups: Indices) -> list[Separator]:
    """d_e x_e + sum_{f in conflict with e} x_f <= d_e,  where d_e counts those f (Zhang 2.8)."""
    x = list(model.x.values())

    @for_each(model, np.flatnonzero(np.diff(graph.start)).tolist())
    def conflict(e: int) -> Any:
        rivals = graph.neighbour[graph.start[e] : graph.start[e + 1]].tolist()
        return len(rivals) * x[e] + total(x[f] for f in rivals) <= len(rivals)

    return []


def clique(model: Any, graph: Graph, groups: Indices) -> list[Separator]:
    """sum_{e in K} x_e <= 1,  for cliques K that cover the conflicts.

    A clique may also use the pairs that the structure excludes, such as two cells of a row. For
    odd cycles C,  sum_{e in C} x_e <= (|C| - 1) / 2  is separated.
    """
    x, (start, member) = list(model.x.values()), cover_edges(graph, groups)
    check_size("clique", len(start) - 1, instead="star")

    @for_each(model, range(len(start) - 1))
    def conflict(k: int) -> Any:
        return total(x[e] for e in sorted(member[start[k] : start[k + 1]].tolist())) <= 1

    return [partial(violated_odd_cycles, graph)]
