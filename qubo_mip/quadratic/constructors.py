"""The public ways to state a quadratic sum problem. Every entry of a matrix counts as written."""

from typing import Any

from qubo_mip.core.arrays import Integers
from qubo_mip.quadratic.problem import QuadraticData, QuadraticProblem
from qubo_mip.structures.assignment.complete import CompleteAssignment
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.structure import Knapsack, system_of_matrix
from qubo_mip.structures.pair_costs import PairCosts, exact_matrix, square_matrix
from qubo_mip.structures.tree.structure import tree_of_edges


def qap(flows: Any, distances: Any, sense: str = "min") -> QuadraticProblem:
    """Give each facility i a location p(i), for the least sum of flows[i, k] distances[p(i), p(k)].

    There may be more locations than facilities. A solution is the list of the pairs
    (facility, location).

    >>> import qubo_mip as qm
    >>> result = qm.solve(qap([[0, 3], [1, 0]], [[0, 5], [2, 0]]))
    >>> result.objective, result.solution
    (11, [(0, 1), (1, 0)])
    """
    left, left_unit = exact_matrix(square_matrix(flows, "flows"), "flows")
    right, right_unit = exact_matrix(square_matrix(distances, "distances"), "distances")
    cells = CompleteAssignment(range(len(left)), len(right))
    costs = PairCosts.of_product(left, right)
    return QuadraticProblem(QuadraticData(cells, costs, left_unit, sense, right_unit=right_unit))


def qmst(edges: Any, Q: Any, sense: str = "min") -> QuadraticProblem:
    """The spanning tree with the least sum of Q[e, f]. Q is indexed like the list of edges.

    `edges` is a list of pairs (u, v), or a networkx graph. Both Q[e, f] and Q[f, e] count, and
    Q[e, e] is the edge's own cost. A solution is the list of the tree's edges.

    >>> import qubo_mip as qm
    >>> qm.solve(qmst([(0, 1), (1, 2), (0, 2)], [[1, 9, 4], [0, 1, 2], [0, 0, 1]])).solution
    [(1, 2), (0, 2)]
    """
    tree = tree_of_edges(edges)
    return _of_matrix(tree, square_matrix(Q, "Q", tree.size, "edges"), sense)


def qkp(Q: Any, weights: Any, capacity: float) -> QuadraticProblem:
    """Maximise x'Qx over the items of total weight at most `capacity`.

    `weights` has a number for each row of `Q`. A solution lists the chosen items, counted from 0.

    >>> import qubo_mip as qm
    >>> qm.solve(qkp([[5, 0, 0], [0, 1, 9], [0, 0, 1]], [2, 1, 1], 2)).solution
    [1, 2]
    """
    matrix = square_matrix(Q, "Q")
    return _of_matrix(Knapsack(range(len(matrix)), weights, capacity, False), matrix, "max")


def quadratic_program(
    Q: Any, A: Any, lower: Any = None, upper: Any = None, sense: str = "min"
) -> QuadraticProblem:
    """Optimise x'Qx over the 0-1 points with lower <= A @ x <= upper.

    Each limit is None, one number, or one number a row. A solution lists the variables that are 1.

    >>> import qubo_mip as qm
    >>> qm.solve(quadratic_program([[1, 9, 2], [0, 1, 5], [0, 0, 1]], [[1, 1, 1]], 2, 2)).solution
    [0, 2]
    """
    matrix = square_matrix(Q, "Q")
    return _of_matrix(system_of_matrix(range(len(matrix)), A, lower, upper), matrix, sense)


def _of_matrix(structure: Structure, matrix: Integers, sense: str) -> QuadraticProblem:
    whole, unit = exact_matrix(matrix, "Q")
    return QuadraticProblem(QuadraticData(structure, PairCosts.of_matrix(whole), unit, sense))
