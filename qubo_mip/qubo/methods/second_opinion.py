"""What follows a search on a part: testing a solver's claim, and closing what rounding left."""

from qubo_mip.core.run import Run
from qubo_mip.qubo.enumeration import LARGEST_COMPONENT
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.methods.native import solve_by_enumeration
from qubo_mip.qubo.methods.tree import solve_by_sdp
from qubo_mip.qubo.parts import Part
from qubo_mip.qubo.plan import LARGEST_FOR_SDP, Plan

_LARGEST_EXAMINED = 5000


def cross_examine(part: Part, run: Run) -> None:
    """A short tabu walk from the solver's solution."""
    if part.searched and part.polynomial.size <= _LARGEST_EXAMINED:
        for x in improvements(part.polynomial, part.incumbent, 1, run):
            part.offer(x)


def close_margin(part: Part, run: Run) -> None:
    if not part.has_margin:
        return
    stop = part.stop
    if part.polynomial.in_components_up_to(LARGEST_COMPONENT).all():
        run.notes.append("rounding left a margin, so the part was enumerated exactly")
        solve_by_enumeration(part, Plan("enumerate"), run)
    elif part.polynomial.size <= LARGEST_FOR_SDP:
        run.notes.append("rounding left a margin, so our own search went on with safe bounds")
        solve_by_sdp(part, Plan("sdp"), run)
    else:
        run.notes.append("rounding left a margin, and the part is too large for our own search")
    part.stop = stop
