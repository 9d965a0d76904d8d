"""Solving a 0-1 program: presolve, find a good solution, and let the roots choose the search."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from qubo_mip.constrained.blocks import blocks_of, solve_blocks
from qubo_mip.constrained.delegation import delegate_to_qubo
from qubo_mip.constrained.enumeration import is_enumerable, offer_the_best
from qubo_mip.constrained.incumbents import Incumbents
from qubo_mip.constrained.presolve import presolved
from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.record import Listener, ProgramRecord
from qubo_mip.constrained.sdp_search import SdpSearch
from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.core.options import Options
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.guard import is_relaxed_for_solvers
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.plan import LARGEST_FOR_SDP, choose_plan
from qubo_mip.search.record import Record
from qubo_mip.semidefinite.relaxation import check_spins

METHODS = ("sdp", "tabu")

_SPARSE_DEGREE = 10
_MOST_EDGES = 200_000
_BARE_PATIENCE = 10
_LONG_PATIENCE = 20
_BARE_SHARE, _ROOT_SHARE, _HEURISTIC_SHARE = 0.1, 0.5, 0.7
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

    def finish(self) -> None: ...


RivalFinder = Callable[[ProgramRecord], Rival | None]


def solve(
    program: BinaryProgram, run: Run, listener: Listener, start: Bits | None, families: RivalFinder
) -> Record[Any]:
    """The findings go to the listener. The returned record's points are over fewer variables."""
    nothing_fixed = np.full(program.size, FREE, np.int8)
    is_tiny = run.options.method is None and is_enumerable(program, nothing_fixed)
    with run.phase("presolve"):
        reduced = (program, nothing_fixed) if is_tiny else presolved(program, run)
    if reduced is None:
        record = ProgramRecord(program, run, listener)
        record.method = "presolve"
        record.claim(math.inf, "propagation")
        return record
    rest, fixed = reduced
    if rest.size < program.size:
        run.notes.append(f"presolve under the rows left {rest.size} of {program.size} variables")

    def tell(x: Bits | None, lower: Fraction | float, source: str) -> None:
        whole = fixed.copy()
        whole[fixed == FREE] = 0 if x is None else x
        listener(None if x is None else whole, lower, source)

    record = ProgramRecord(rest, run, tell)
    tell(None, record.lower, record.proof)
    if start is not None:
        record.offer(start[fixed == FREE])
    _search(record, families)
    return record


def _search(record: ProgramRecord, families: RivalFinder) -> None:
    program, run, method = record.program, record.run, record.run.options.method
    nothing_fixed = np.full(program.size, FREE, np.int8)
    if (method is None or not program.size) and is_enumerable(program, nothing_fixed):
        record.method = "enumerate"
        offer_the_best(record, nothing_fixed)
        record.claim_no_better("enumeration")
        return
    if method is None and not len(program.rows):
        run.notes.append("no row is left, so the rest is a QUBO")
        _solve_without_rows(record)
        return
    if method == "sdp":
        check_spins(program.size)
    incumbents = Incumbents(record)
    record.method = "tabu"
    incumbents.open()
    if _is_over(record):
        return
    if method is None and run.options.presolve and (blocks := blocks_of(program)).any():
        run.notes.append(f"it falls into {blocks.max() + 1} independent blocks")
        solve_blocks(record, blocks, lambda block: _search(block, families))
        return
    if method is None and _rows_seem_idle(record):
        run.notes.append("the rows do not seem to bind, so the QUBO was solved without them")
        _solve_without_rows(record)
    if _is_over(record):
        return
    if method == "tabu":
        _only_improve(record, incumbents)
    elif method == "sdp":
        SdpSearch(record, incumbents).advance()
    else:
        _choose_by_roots(record, incumbents, next(_rivals(record, incumbents, families), None))


def _is_over(record: ProgramRecord) -> bool:
    return record.done or record.run.stop is not None


def _rows_seem_idle(record: ProgramRecord) -> bool:
    """Whether a search that ignores them finds nothing better that violates them."""
    f, x, run = record.program.objective, record.incumbent, record.run
    if x is None or not run.options.heuristics:
        return False
    # An equation shrinks the semidefinite relaxation, whether it binds or not.
    rows = record.program.rows
    if (rows.lower == rows.upper).any() and choose_plan(f, Options()).method == "sdp":
        return False
    share = run.share(_BARE_SHARE)
    with run.phase("heuristic"):
        *others, x = x, *improvements(f, x, _BARE_PATIENCE, share)
    record.offer(x)
    record.offer(1 - x)
    return f.energy(x) >= record.primal_bound and (bool(others) or not share.stop)


def _solve_without_rows(record: ProgramRecord) -> None:
    x = delegate_to_qubo(record, record.given, "the QUBO without the rows")
    if x is not None:
        record.offer(1 - x)


def _only_improve(record: ProgramRecord, incumbents: Incumbents) -> None:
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
    program = record.program
    edges = len(program.objective.first) + len(program.pairs)
    is_sparse = 2 * edges <= _SPARSE_DEGREE * program.size
    if not is_sparse and (family := families(record)) is not None:
        yield family
    is_affordable = edges <= _MOST_EDGES or (is_sparse and math.isinf(record.run.remaining))
    suits_solver = is_sparse and not is_relaxed_for_solvers(program.rows).any()
    if (suits_solver or program.size > LARGEST_FOR_SDP) and is_affordable:
        from qubo_mip.constrained.cut_search import CutSearch

        yield CutSearch(record, incumbents)


def _choose_by_roots(record: ProgramRecord, incumbents: Incumbents, rival: Rival | None) -> None:
    f, run = record.program.objective, record.run
    fits = f.size <= LARGEST_FOR_SDP
    if rival is None and not fits:
        run.notes.append("too large for a proof: local search only")
        _only_improve(record, incumbents)
        return
    if rival is None:
        run.notes.append("chosen: the semidefinite bound, with the rows as products")
        SdpSearch(record, incumbents).advance()
        return

    bound = rival.bound_root(run.share(_ROOT_SHARE))
    if _is_over(record):
        run.notes.append(f"it ended at the root of {rival.name}")
        return
    typical = float(int(f.magnitudes.sum()) * record.scale) / max(len(f.magnitudes), 1)
    if fits and len(f.first) and record.cutoff - bound > _SMALL_GAP * typical * f.size**2:
        sdp = SdpSearch(record, incumbents)
        record.formulation = record.solver = None
        sdp.advance(1)
        own, other = (max(0.0, record.cutoff - root) for root in (sdp.root_bound, bound))
        if _is_over(record):
            run.notes.append(f"it ended at the semidefinite root, after that of {rival.name}")
            return
        if other > rival.advantage * own:
            run.notes.append(f"chosen: the semidefinite bound, whose root beat {rival.name}")
            sdp.advance()
            return
    run.notes.append(f"chosen: {rival.name}, by its root")
    if math.isfinite(run.remaining) and record.cutoff - bound > _HOPELESS_GAP * typical:
        incumbents.improve(_LONG_PATIENCE * incumbents.patience, run.share(_HEURISTIC_SHARE))
    rival.finish()
    incumbents.cross_examine()
    if record.has_margin and fits:
        run.notes.append("that left a margin, so the semidefinite search went on")
        record.run = run.overtime()
        SdpSearch(record, incumbents).advance()
