"""The choice of a search for a 0-1 program, by what the roots show."""

import math
from collections.abc import Callable, Iterator
from typing import Protocol

from qubo_mip.constrained.evidence import lp_is_worth_a_try
from qubo_mip.constrained.incumbents import Incumbents
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.constrained.sdp_search import SdpSearch
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.guard import is_relaxed_for_solvers
from qubo_mip.qubo.plan import LARGEST_FOR_SDP

_SPARSE_DEGREE = 10
_MOST_EDGES = 200_000
_LONG_PATIENCE = 20
_ROOT_SHARE, _HEURISTIC_SHARE = 0.5, 0.7
_SMALL_GAP = 1e-5
"""In mean coefficients, for each entry of the semidefinite matrix that it would save."""
_HOPELESS_GAP = 50


class Rival(Protocol):
    """A search whose nodes are cheaper than semidefinite ones."""

    name: str
    advantage: float
    """It is chosen if its root leaves at most so many times the semidefinite gap."""

    def bound_root(self, run: Run) -> float:
        """Tell the record a bound, and return it as a scaled cost."""

    def is_enough(self, bound: float) -> bool:
        """Whether its root shows that no other need be tried."""

    def finish(self) -> None: ...


RivalFinder = Callable[[ProgramRecord], Rival | None]


def only_improve(record: ProgramRecord, incumbents: Incumbents) -> None:
    run = record.run
    record.method, record.formulation, record.solver, record.searched = "tabu", None, None, False
    if math.isfinite(run.remaining):
        incumbents.improve(math.inf, run)
    else:
        incumbents.improve(_LONG_PATIENCE * incumbents.patience, run, _LONG_PATIENCE)
    record.stop = run.stop or Stop.COMPLETED


def _rivals(
    record: ProgramRecord, incumbents: Incumbents, families: RivalFinder
) -> Iterator[Rival]:
    """Those with the cheapest roots come first."""
    from qubo_mip.constrained.solver_searches import CutSearch, LinearizedSearch

    program = record.program
    edges = len(program.objective.first) + len(program.pairs)
    is_sparse, is_large = 2 * edges <= _SPARSE_DEGREE * program.size, program.size > LARGEST_FOR_SDP
    suits_solver = is_large or not is_relaxed_for_solvers(program.rows).any()
    if suits_solver and lp_is_worth_a_try(program.objective, len(program.pairs)):
        yield LinearizedSearch(record, incumbents)
    is_affordable = edges <= _MOST_EDGES or (is_sparse and math.isinf(record.run.remaining))
    if suits_solver and (is_sparse or is_large) and is_affordable and edges:
        yield CutSearch(record, incumbents)
    if (family := families(record)) is not None:
        yield family


def choose_by_roots(record: ProgramRecord, incumbents: Incumbents, families: RivalFinder) -> None:
    f, run = record.program.objective, record.run
    typical = float(int(f.magnitudes.sum()) * record.scale) / max(len(f.magnitudes), 1)
    bounds: dict[Rival, float] = {}
    for rival in _rivals(record, incumbents, families):
        bound = bounds[rival] = rival.bound_root(run.share(_ROOT_SHARE))
        if record.is_over:
            run.notes.append(f"it ended at the root of {rival.name}")
            return
        if record.cutoff - bound <= _SMALL_GAP * typical * f.size**2 or rival.is_enough(bound):
            _finish_by(rival, record, incumbents)
            return
    best = min(bounds, key=lambda own: (record.cutoff - bounds[own]) / own.advantage, default=None)
    gap = math.inf if best is None else record.cutoff - bounds[best]

    if f.size <= LARGEST_FOR_SDP:
        sdp = SdpSearch(record, incumbents)
        record.formulation = record.solver = None
        root_bound = sdp.bound_root()
        if best is None or record.is_over or gap > best.advantage * (record.cutoff - root_bound):
            tried = " and ".join(own.name for own in bounds)
            run.notes.append(
                "chosen: the semidefinite bound" + f", after trying {tried}" * bool(tried)
            )
            if not record.is_over:
                sdp.advance()
            return
    if best is None:
        run.notes.append("too large for a proof: local search only")
        only_improve(record, incumbents)
        return
    if math.isfinite(run.remaining) and gap > _HOPELESS_GAP * typical:
        incumbents.improve(_LONG_PATIENCE * incumbents.patience, run.share(_HEURISTIC_SHARE))
    _finish_by(best, record, incumbents)


def _finish_by(rival: Rival, record: ProgramRecord, incumbents: Incumbents) -> None:
    run = record.run
    run.notes.append(f"chosen: {rival.name}, by its root")
    rival.finish()
    incumbents.cross_examine()
    if record.has_margin and record.program.size <= LARGEST_FOR_SDP:
        run.notes.append("that left a margin, so the semidefinite search went on")
        record.run = run.overtime()
        SdpSearch(record, incumbents).advance()
    elif record.has_margin:
        run.notes.append("that left a margin, and it is too large for the semidefinite search")
