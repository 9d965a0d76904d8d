"""The public ways to state a conflict problem."""

import math
from typing import Any

from qubo_mip.conflicts.problem import ConflictProblem, checked_problem
from qubo_mip.structures.assignment.structure import assignment_of_costs
from qubo_mip.structures.linear.structure import Knapsack, in_order_of, labels_of, system_of_matrix
from qubo_mip.structures.tree.structure import tree_of_graph


def mstc(graph: Any, conflicts: Any = (), sense: str = "min") -> ConflictProblem:
    """The minimum spanning tree that holds no pair of conflicting edges.

    `graph` is a networkx graph (attribute "weight", 1 if absent) or a dict {(u, v): weight}. An
    edge is (u, v) in either order; among parallel edges it is (u, v, key). `conflicts` lists
    pairs of edges. A solution is the list of the tree's edges.

    >>> import qubo_mip as qm
    >>> triangle = {("a", "b"): 1, ("b", "c"): 2, ("a", "c"): 4}
    >>> qm.solve(mstc(triangle, [(("a", "b"), ("c", "b"))])).solution
    [('a', 'b'), ('a', 'c')]
    """
    return checked_problem(*tree_of_graph(graph), conflicts, sense)


def apc(costs: Any, conflicts: Any = (), sense: str = "min") -> ConflictProblem:
    """The cheapest assignment that holds no pair of conflicting cells (row, column).

    `costs` is an array, a sparse matrix or a dict {(row, column): cost}. A cell that is not
    stored, or that costs infinity (minus infinity when maximising), does not exist. Every row is
    assigned, and there may be more columns than rows. `conflicts` lists pairs of cells, and a
    solution the chosen cells.

    >>> import qubo_mip as qm
    >>> qm.solve(apc([[1, 5], [5, 1]], [((0, 0), (1, 1))])).solution
    [(0, 1), (1, 0)]
    """
    missing = -math.inf if sense == "max" else math.inf
    return checked_problem(*assignment_of_costs(costs, missing), conflicts, sense)


def kpc(
    values: Any,
    weights: Any,
    capacity: float,
    conflicts: Any = (),
    *,
    at_least: bool = False,
    sense: str | None = None,
) -> ConflictProblem:
    """The most valuable items of total weight at most `capacity`, with no conflicting pair.

    With `at_least`, the cheapest items of at least that weight. `values` and `weights` are
    sequences, or dicts by label. `conflicts` lists pairs of items, and a solution the chosen
    items. `sense` is by default "max", or with `at_least` "min".

    >>> import qubo_mip as qm
    >>> qm.solve(kpc([6, 5, 4], [3, 3, 3], 6, [(0, 1)])).solution
    [0, 2]
    """
    labels = labels_of(values, "values")
    return checked_problem(
        Knapsack(labels, weights, capacity, at_least),
        in_order_of(labels, values, "values"),
        conflicts,
        ("min" if at_least else "max") if sense is None else sense,
    )


def conflict_program(
    costs: Any,
    A: Any,
    lower: Any = None,
    upper: Any = None,
    conflicts: Any = (),
    sense: str = "min",
) -> ConflictProblem:
    """Optimise costs @ x over 0-1 points with lower <= A @ x <= upper and no conflicting pair.

    `costs` is a sequence, or a dict by label. Each limit is None, one number, or one number a row.
    `conflicts` lists pairs of variables, and a solution those that are 1.

    >>> import qubo_mip as qm
    >>> qm.solve(conflict_program([1, 2, 4], [[1, 1, 1]], lower=2, conflicts=[(0, 1)])).solution
    [0, 2]
    """
    labels = labels_of(costs, "costs")
    system = system_of_matrix(labels, A, lower, upper)
    return checked_problem(system, in_order_of(labels, costs, "costs"), conflicts, sense)
