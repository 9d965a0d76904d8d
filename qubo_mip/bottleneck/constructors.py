"""The public ways to state a bottleneck problem. With sense="max", each is max-min."""

from typing import Any

import numpy as np

from qubo_mip.bottleneck.bandwidth.problem import Bandwidth, bandwidth_of
from qubo_mip.bottleneck.problem import (
    BottleneckProblem,
    MatrixBottleneckData,
    ProductBottleneckData,
)
from qubo_mip.core.errors import InputError
from qubo_mip.structures.assignment.complete import CompleteAssignment
from qubo_mip.structures.assignment.structure import Assignment, assignment_of_cells
from qubo_mip.structures.linear.structure import Knapsack, system_of_matrix
from qubo_mip.structures.pair_costs import matrix_of_cells, square_matrix
from qubo_mip.structures.tree.structure import tree_of_edges


def qbst(edges: Any, Q: Any, sense: str = "min") -> BottleneckProblem:
    """The spanning tree whose largest Q[e, f] is least. Q is indexed like the list of edges.

    `edges` is a list of pairs (u, v), or a networkx graph. Every entry between chosen edges
    counts, also Q[e, e]. With sense="max", the smallest is made largest. A solution is the list
    of the tree's edges.

    >>> import qubo_mip as qm
    >>> result = qm.solve(qbst([(0, 1), (1, 2), (0, 2)], [[0, 9, 4], [0, 0, 7], [0, 0, 0]]))
    >>> result.objective, result.solution
    (4, [(0, 1), (0, 2)])
    """
    tree = tree_of_edges(edges)
    return BottleneckProblem(
        MatrixBottleneckData(tree, square_matrix(Q, "Q", tree.size, "edges"), "Q", sense)
    )


def qbap(
    costs: Any = None,
    *,
    flows: Any = None,
    distances: Any = None,
    cells: Any = None,
    sense: str = "min",
) -> BottleneckProblem:
    """The assignment whose largest costs[i, j, k, l], for i -> j and k -> l, is least.

    Given `flows` and `distances` instead, that cost is flows[i, k] * distances[j, l].

    Every row is assigned, and there may be more columns than rows. `cells` lists the pairs
    (row, column) that may be used, by default all; the costs of the others are ignored. A
    solution is the list of the chosen cells. `sense` is as for `qbst`.

    >>> import qubo_mip as qm
    >>> qm.solve(qbap(flows=[[0, 3], [1, 0]], distances=[[0, 5], [2, 0]])).solution
    [(0, 1), (1, 0)]
    """
    if costs is not None and flows is None and distances is None:
        order, width, matrix = matrix_of_cells(costs)
        structure: Assignment = CompleteAssignment(range(order), width)
        if cells is not None:
            structure = assignment_of_cells(cells, order, width)
            kept = np.ravel_multi_index(tuple(np.array(structure.labels).T), (order, width))
            matrix = matrix[np.ix_(kept, kept)]
        return BottleneckProblem(MatrixBottleneckData(structure, matrix, "costs by cell", sense))
    if costs is not None or flows is None or distances is None:
        raise InputError("qbap takes either costs, or both flows= and distances=")
    left, right = square_matrix(flows, "flows"), square_matrix(distances, "distances")
    return BottleneckProblem(ProductBottleneckData(left, right, sense, cells))


def bandwidth(graph: Any) -> Bandwidth:
    """Place the vertices at 0..n-1 so that the longest edge is shortest.

    `graph` is a networkx graph, a list of edges, or a matrix whose nonzeros are the edges. A
    solution is the list of pairs (vertex, position).

    >>> import networkx as nx
    >>> import qubo_mip as qm
    >>> qm.solve(bandwidth(nx.cycle_graph(9))).objective
    2
    """
    return bandwidth_of(graph)


def qbkp(
    Q: Any, weights: Any, capacity: float, *, at_least: bool = True, sense: str = "min"
) -> BottleneckProblem:
    """The items of total weight at least `capacity` whose largest Q[i, j] is least.

    With at_least=False, the weight is at most `capacity`. At least one item is chosen. With
    weights=1, `capacity` is a number of items. A solution is the list of the chosen items,
    counted from 0. The diagonal and `sense` count as for `qbst`.

    >>> import qubo_mip as qm
    >>> qm.solve(qbkp([[0, 9, 4], [0, 0, 7], [0, 0, 0]], weights=1, capacity=2)).solution
    [0, 2]
    """
    matrix = square_matrix(Q, "Q")
    knapsack = Knapsack(range(len(matrix)), weights, capacity, at_least)
    return BottleneckProblem(
        MatrixBottleneckData(knapsack.without_the_empty_set(), matrix, "Q", sense)
    )


def bottleneck_program(
    Q: Any, A: Any, lower: Any = None, upper: Any = None, sense: str = "min"
) -> BottleneckProblem:
    """The nonzero 0-1 point with lower <= A @ x <= upper whose largest Q[i, j] is least.

    Each limit is None, one number, or one number a row. A solution lists the variables that are
    1, and only the entries between those count. The diagonal and `sense` count as for `qbst`.

    >>> import qubo_mip as qm
    >>> qm.solve(bottleneck_program([[1, 9], [0, 2]], [[1, 1]], upper=1)).solution
    [0]
    """
    matrix = square_matrix(Q, "Q")
    system = system_of_matrix(range(len(matrix)), A, lower, upper)
    return BottleneckProblem(
        MatrixBottleneckData(system.without_the_empty_set(), matrix, "Q", sense)
    )
