"""The linearizable QMST (Zhang, Lemma 2).

It is enough that q(e, f) + q(f, e) = w_e + w_f for distinct edges, whatever the diagonal. Each of
a tree's k edges then adds q(e, e) + (k - 1) w_e.
"""

import math

import numpy as np

from qubo_mip.core.arrays import Integers
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.structures.operations import relax
from qubo_mip.structures.tree.structure import SpanningTree


def solve_if_linearizable(record: QuadraticRecord) -> None:
    tree, costs = record.structure, record.problem.pair_costs
    if not isinstance(tree, SpanningTree) or tree.size < 3 or costs.right.tolist() != [[1]]:
        return
    doubled = _doubled_shares(costs.left)
    if doubled is None:
        return
    record.run.notes.append("the costs are linearizable: a minimum spanning tree")
    linear = 2 * costs.left.diagonal().astype(object) + (tree.vertices - 2) * doubled.astype(object)
    # Only the order of the costs matters to Kruskal, and floats hold ranks exactly.
    ranks, x = np.unique(linear, return_inverse=True)[1].astype(np.float64), np.empty(tree.size)
    if relax(tree.shape(), ranks, x) < math.inf:
        record.offer(x == 1)
    record.claim_no_better("a minimum spanning tree")


def _doubled_shares(Q: Integers) -> Integers | None:
    """2 w, which is whole. Most other matrices fail in the first row that is checked."""
    with_first = Q[0] + Q[:, 0]
    of_first = with_first[1] + with_first[2] - Q[1, 2] - Q[2, 1]
    doubled = 2 * with_first - of_first
    doubled[0] = of_first
    for e in range(1, len(Q)):
        if (2 * (Q[e, e + 1 :] + Q[e + 1 :, e]) != doubled[e] + doubled[e + 1 :]).any():
            return None
    return doubled
