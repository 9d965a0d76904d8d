"""The methods that need no solver."""

import math
from collections.abc import Iterator

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.qubo.depth_first import DepthFirstSearch
from qubo_mip.qubo.enumeration import LARGEST_COMPONENT, minimise_by_enumeration
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.methods.alternation import take_turns
from qubo_mip.qubo.parts import Part
from qubo_mip.qubo.plan import Plan

_PATIENCE_WITHOUT_LIMIT = 200


def solve_by_enumeration(part: Part, plan: Plan, run: Run) -> None:
    largest = np.bincount(part.polynomial.component_of).max()
    if largest > LARGEST_COMPONENT:
        raise InputError(
            f"the method enumerate takes up to {LARGEST_COMPONENT} connected variables, "
            f"not {largest}; leave the method to be chosen"
        )
    with run.phase("enumeration"):
        x = minimise_by_enumeration(part.polynomial, run)
    if x is not None:
        part.offer(x)
        part.claim_no_better("enumeration")
    part.stop = run.stop or Stop.COMPLETED


def solve_depth_first(part: Part, plan: Plan, run: Run) -> None:
    search = DepthFirstSearch(part.polynomial)

    def slices() -> Iterator[None]:
        while not search.finished:
            part.offer(search.advance(part.primal_bound))
            yield

    take_turns(part, slices(), run)
    part.nodes += search.nodes
    if search.finished:
        part.claim_no_better("depth-first search")
    part.stop = run.stop or Stop.COMPLETED


def solve_by_tabu(part: Part, plan: Plan, run: Run) -> None:
    """Search until the time limit, or without one until nothing better turns up."""
    timed = math.isfinite(run.remaining)
    improve_by_tabu(part, None if timed else _PATIENCE_WITHOUT_LIMIT, run)
    part.stop = run.stop or Stop.COMPLETED


def improve_by_tabu(part: Part, patience: int | None, run: Run) -> None:
    if part.done or run.stop:
        return
    with run.phase("heuristic"):
        for x in improvements(part.polynomial, part.incumbent, patience, run):
            part.offer(x)
            if part.done:
                break
