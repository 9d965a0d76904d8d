"""A node bound in a tree: our own, or a solver's if a solver or a formulation is named."""

from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.core.run import Run
from qubo_mip.qubo.bounds.nodes import IteratedBound, branch_and_bound, tree_of
from qubo_mip.qubo.parts import Part
from qubo_mip.qubo.plan import Plan
from qubo_mip.search.nodes import NodeBound
from qubo_mip.search.tree import Tree

_BYTES_OF_CUTS_PER_SPIN = 400


def solve_by_sdp(part: Part, plan: Plan, run: Run) -> None:
    from qubo_mip.qubo.bounds.semidefinite_node import SemidefiniteBound

    with single_threaded_blas():
        _search(part, plan, run, SemidefiniteBound(part, run), _bytes_of_a_warm_start(part))


def semidefinite_tree(part: Part, run: Run) -> Tree:
    from qubo_mip.qubo.bounds.semidefinite_node import SemidefiniteBound

    return tree_of(part, SemidefiniteBound(part, run), run, _bytes_of_a_warm_start(part))


def _bytes_of_a_warm_start(part: Part) -> int:
    size = part.polynomial.size
    return size * (4 * size + _BYTES_OF_CUTS_PER_SPIN)


def solve_by_iterated(part: Part, plan: Plan, run: Run) -> None:
    _search(part, plan, run, IteratedBound(part, run), 0)


def _search(part: Part, plan: Plan, run: Run, node_bound: NodeBound, warm_start_bytes: int) -> None:
    if plan.solver is None:
        branch_and_bound(part, node_bound, run, warm_start_bytes)
    else:
        from qubo_mip.qubo.methods.mip import solve_by_mip

        solve_by_mip(part, plan, run, node_bound)
