"""Is there any conflict-free solution?"""

import math

import numpy as np

from qubo_mip.conflicts.ledger import Ledger
from qubo_mip.conflicts.methods.branch import solve_by_branching
from qubo_mip.conflicts.problem import ConflictProblem
from qubo_mip.graphs.adjacency import edges_of


def find_any(ledger: Ledger) -> None:
    """Search with no costs, so that the first solution ends the search."""
    if ledger.x is not None:
        return
    problem, pairs = ledger.problem, np.transpose(edges_of(ledger.graph))
    free_of_charge = np.zeros(len(ledger.cost), np.int64)
    twin = ConflictProblem(
        ledger.structure, free_of_charge, problem._unit, pairs, "min", ledger.partial
    )
    search = Ledger(twin, ledger.run, reports=False)
    try:
        if search.settle("propagation"):
            solve_by_branching(search)
    finally:
        ledger.nodes += search.nodes
        ledger.violations = search.violations
    if search.x is not None:
        ledger.offer(search.x)
    elif search.proof is not None:
        ledger.raise_bound(math.inf, search.proof)
