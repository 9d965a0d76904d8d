"""For a sparse part whose method is left open: the root of `cut` shows which search suits it."""

import math

import numpy as np

from qubo_mip.core.run import Run
from qubo_mip.qubo.methods.mip import recorded_search
from qubo_mip.qubo.methods.native import improve_by_tabu
from qubo_mip.qubo.methods.tree import SEMIDEFINITE, solve_by_sdp
from qubo_mip.qubo.parts import EnergyRecord, Part
from qubo_mip.qubo.plan import LARGEST_FOR_SDP, Plan

_SMALL_GAP, _HOPELESS_GAP = 0.25, 5
"""In mean coefficients of a product."""
_FINE_STEP, _ADVANTAGE_IF_FINE = 0.01, 4
"""Values that are finely spaced rarely tie, which keeps an LP's tree small."""
_SHARE_BEFORE_SDP, _ROOT_SHARE, _HEURISTIC_SHARE = 0.4, 0.6, 0.6
_PATIENCE, _MOST_NODES_OF_CUT = 100, 200


def solve_by_roots(part: Part, plan: Plan, run: Run) -> Plan:
    """Return the plan that was followed in the end."""
    if SEMIDEFINITE not in (part.trees or {}) and _stays_with_cut(part, plan, run):
        return plan
    solve_by_sdp(part, Plan("sdp"), run)
    return Plan("sdp")


def _stays_with_cut(part: Part, plan: Plan, run: Run) -> bool:
    search, fits_sdp = recorded_search(part, plan, run), part.polynomial.size <= LARGEST_FOR_SDP

    def gap() -> float:
        return 0.0 if part.done else part.cutoff - search.search.root_value

    search.bound_root(run.share(_SHARE_BEFORE_SDP if fits_sdp else _ROOT_SHARE))
    if not is_small_gap(gap(), part) and run.options.heuristics:
        is_hopeless = (
            not fits_sdp
            and math.isfinite(run.remaining)
            and gap() > _HOPELESS_GAP * _mean_product(part)
        )
        improve_by_tabu(part, None if is_hopeless else _PATIENCE, run.share(_HEURISTIC_SHARE))
    if fits_sdp and not is_small_gap(gap(), part):
        run.notes.append("the root of cut left a gap, so the semidefinite bound took over")
    else:
        search.search.most_nodes = _MOST_NODES_OF_CUT if fits_sdp else None
        search.finish_from_root()
        if not fits_sdp or part.searched or part.done or run.stop:
            return True
        run.notes.append("the tree of cut grew large, so the semidefinite bound took over")
        part.solver = None
    return False


def is_small_gap(gap: float, part: EnergyRecord) -> bool:
    """Whether a tree on the LP is likely to close it soon."""
    mean = _mean_product(part)
    return gap <= mean * _SMALL_GAP * (_ADVANTAGE_IF_FINE if part.scale < _FINE_STEP * mean else 1)


def _mean_product(part: EnergyRecord) -> float:
    return float(np.abs(part.polynomial.normalised.floats()[1]).mean())
