"""Solving a 0-1 program: presolve, find a good solution, and let the roots choose the search."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.constrained.blocks import blocks_of, solve_blocks
from qubo_mip.constrained.choice import RivalFinder, choose_by_roots, only_improve
from qubo_mip.constrained.delegation import delegate_to_qubo
from qubo_mip.constrained.enumeration import is_enumerable, offer_the_best
from qubo_mip.constrained.incumbents import Incumbents
from qubo_mip.constrained.presolve import presolved
from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.record import Listener, ProgramRecord
from qubo_mip.constrained.sdp_search import SdpSearch, has_branched
from qubo_mip.core.arrays import FREE, Bits, filled_in
from qubo_mip.core.options import Options
from qubo_mip.core.run import Run
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.plan import choose_plan
from qubo_mip.search.ceiling import Ceiling
from qubo_mip.search.record import Record
from qubo_mip.search.resuming import resume
from qubo_mip.semidefinite.relaxation import check_spins

METHODS = ("sdp", "tabu")

_BARE_PATIENCE, _BARE_SHARE = 10, 0.1


def solve(
    program: BinaryProgram,
    run: Run,
    listener: Listener,
    start: Bits | None,
    families: RivalFinder,
    ceiling: Ceiling | None = None,
) -> Record[Any]:
    """The findings go to the listener. The returned record's points are over fewer variables.

    With a ceiling, only a solution below it is sought.
    """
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
        listener(None if x is None else filled_in(fixed, x), lower, source)

    record = ProgramRecord(rest, run, tell)
    tell(None, record.lower, record.proof)
    if start is not None:
        record.offer(start[fixed == FREE])
    f = rest.objective
    if ceiling is not None and not ceiling.admits(f.value_at(-(-f).lowest_conceivable_energy())):
        record.seek_below(ceiling)
    _search(record, families)
    return record


def _search(record: ProgramRecord, families: RivalFinder) -> None:
    program, run, method = record.program, record.run, record.run.options.method
    nothing_fixed = np.full(program.size, FREE, np.int8)
    if resume(record, "program", record.as_given()) or (record.incumbent is None and record.done):
        return
    if method != "tabu" and has_branched(record):
        SdpSearch(record, Incumbents(record)).advance()
        return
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
    if record.is_over:
        return
    if method is None and run.options.presolve and (blocks := blocks_of(program)).any():
        run.notes.append(f"it falls into {blocks.max() + 1} independent blocks")
        solve_blocks(record, blocks, lambda block: _search(block, families))
        return
    if method is None and _rows_seem_idle(record):
        run.notes.append("the rows do not seem to bind, so the QUBO was solved without them")
        _solve_without_rows(record)
    if record.is_over:
        return
    if method == "tabu":
        only_improve(record, incumbents)
    elif method == "sdp":
        SdpSearch(record, incumbents).advance()
    else:
        choose_by_roots(record, incumbents, families)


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
