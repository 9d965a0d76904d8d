"""A node bound in a tree: our own, or a solver's if a solver or a formulation is named."""

from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.core.run import Run
from qubo_mip.qubo.bounds.nodes import IteratedBound, tree_of
from qubo_mip.qubo.parts import Part
from qubo_mip.qubo.plan import Plan
from qubo_mip.search.resuming import saved_tree
from qubo_mip.search.tree import Tree

SEMIDEFINITE = "semidefinite"
_BYTES_OF_CUTS_PER_SPIN = 400


def solve_by_sdp(part: Part, plan: Plan, run: Run) -> None:
    from qubo_mip.qubo.bounds.semidefinite_node import SemidefiniteBound

    with single_threaded_blas():
        if plan.solver is None:
            _finish(semidefinite_tree(part, run), run)
        else:
            from qubo_mip.qubo.methods.mip import solve_by_mip

            solve_by_mip(part, plan, run, SemidefiniteBound(part, run))


def semidefinite_tree(part: Part, run: Run) -> Tree:
    from qubo_mip.qubo.bounds.semidefinite_node import SemidefiniteBound

    saved, size = saved_tree(part, SEMIDEFINITE), part.polynomial.size
    node_bound = SemidefiniteBound(part, run, saved.state if saved else None)
    return tree_of(part, node_bound, SEMIDEFINITE, run, size * (4 * size + _BYTES_OF_CUTS_PER_SPIN))


def solve_by_iterated(part: Part, plan: Plan, run: Run) -> None:
    if plan.solver is None:
        _finish(tree_of(part, IteratedBound(part, run), "iterated roof dual", run), run)
    else:
        from qubo_mip.qubo.methods.mip import solve_by_mip

        solve_by_mip(part, plan, run, IteratedBound(part, run))


def _finish(tree: Tree, run: Run) -> None:
    with run.phase("search"):
        tree.advance()
