"""Every solution of a 0-1 program below a ceiling, by the search that suits it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.conflicts import listing as conflict_listing
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.constrained import driver
from qubo_mip.constrained.enumeration import is_enumerable, offer_the_best
from qubo_mip.constrained.incumbents import Incumbents
from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.constrained.rows import is_conflict
from qubo_mip.constrained.sdp_search import SdpSearch
from qubo_mip.constrained.substitution import with_fixings
from qubo_mip.constrained.symmetry import is_mirrored
from qubo_mip.core.arrays import FREE, Bits, filled_in
from qubo_mip.core.errors import InputError
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from qubo_mip.quadratic import listing as quadratic_listing
from qubo_mip.quadratic.branching import can_branch
from qubo_mip.qubo.plan import LARGEST_FOR_SDP
from qubo_mip.recognition.feasible_sets import feasible_set_of, linear_system_of
from qubo_mip.recognition.lagrangian import lagrangian_search, quadratic_problem
from qubo_mip.search.ceiling import Collector
from qubo_mip.search.ranking import Best, Region, rank
from qubo_mip.search.resuming import resume

_SMALL, _SMALL_FOR_ANY_ROWS = 150, 30
_FEW_ROWS = 5
_SPARSE_DEGREE = 6.5


def list_solutions(
    program: BinaryProgram, collector: Collector, run: Run, optimum: Bits | None = None
) -> bool:
    """False if the run stops first, or a proof is out of reach."""
    f, nothing_fixed = program.objective, np.full(program.size, FREE, np.int8)
    if is_enumerable(program, nothing_fixed):
        offer_the_best(_record_for(program, collector, run), nothing_fixed)
        return True
    if is_mirrored(program):
        return _list_one_half(program, collector, run, optimum)
    is_linear = not len(f.first) and not len(program.pairs)
    if (
        complete := (_by_conflicts if is_linear else _by_structure)(program, collector, run)
    ) is not None:
        return complete
    is_sparse = 2 * (len(f.first) + len(program.pairs)) <= _SPARSE_DEGREE * f.size
    if is_linear or f.size > (_SMALL if is_sparse else LARGEST_FOR_SDP):
        return _by_ranking(program, collector, run, optimum)
    record = _record_for(program, collector, run)
    if not resume(record, "program", program):
        SdpSearch(record, Incumbents(record)).advance()
    return record.closed


def _record_for(program: BinaryProgram, collector: Collector, run: Run) -> ProgramRecord:
    record = ProgramRecord(program, run.without_heuristics(), lambda *_: None)
    record.list_for(collector)
    return record


def _list_one_half(
    program: BinaryProgram, collector: Collector, run: Run, optimum: Bits | None
) -> bool:
    """The other half are their mirror images."""
    anchor = int(np.argmax(program.objective.degrees()))
    partial = np.full(program.size, FREE, np.int8)
    partial[anchor] = 1 if optimum is None else optimum[anchor]

    def offer_both(x: Bits) -> None:
        collector.offer(x)
        collector.offer(1 - x)

    both = collector._replace(offer=offer_both).through(lambda x: filled_in(partial, x))
    rest = None if optimum is None else optimum[partial == FREE]
    return list_solutions(with_fixings(program, partial), both, run, rest)


def _by_conflicts(program: BinaryProgram, collector: Collector, run: Run) -> bool | None:
    """For a linear objective. None where a solver makes more of the rows than prices do."""
    f, is_pair = program.objective, is_conflict(program.rows)
    rows = program.rows[~is_pair]
    feasible_set = feasible_set_of(rows) if len(rows) else None
    # A solver's relaxation adds little without costs, or to rows that share no variable.
    are_apart = np.bincount(rows.matrix.indices).max(initial=0) <= 1
    is_easy = (
        are_apart or len(rows) <= _FEW_ROWS or f.size <= _SMALL_FOR_ANY_ROWS or not f.linear.any()
    )
    if feasible_set is None and is_easy:
        with suppress(InputError):  # its numbers span too many digits
            feasible_set = linear_system_of(rows)
    if feasible_set is None:
        return None
    _, structure, variables = feasible_set
    element_of = np.argsort(variables)
    pairs = element_of[program.rows[is_pair].matrix.indices.reshape(-1, 2)]
    problem = ConflictData(structure, f.linear[variables], f.unit, pairs, "min")
    own = collector.through(lambda x: x[element_of]).without(f.constant)
    return conflict_listing.list_solutions(problem, own, run)


def _by_structure(program: BinaryProgram, collector: Collector, run: Run) -> bool | None:
    """For an assignment or a knapsack. None for other rows, and for one that only counts."""
    rows = program.rows
    feasible_set = feasible_set_of(rows) if len(rows) and not len(program.pairs) else None
    if feasible_set is None or not can_branch(feasible_set.structure):
        return None
    if len(rows) == 1 and (np.abs(rows.matrix.data) == 1).all():
        return None
    element_of = np.argsort(feasible_set.variables)
    problem = quadratic_problem(program.objective, feasible_set)
    return quadratic_listing.list_solutions(
        problem, collector.through(lambda x: x[element_of]), run
    )


def _by_ranking(
    program: BinaryProgram, collector: Collector, run: Run, optimum: Bits | None
) -> bool:
    f = program.objective

    def solve(region: Region) -> Best | None:
        partial, own = np.full(program.size, FREE, np.int8), program
        for variable, value, _ in region.limits:
            partial[variable] = value
        if region.excluded is not None:
            own = _excluding(program, region.excluded.astype(np.int8))
        points: list[Bits] = []

        def listen(x: Bits | None, *_: object) -> None:
            if x is not None:
                points.append(filled_in(partial, x))
                collector.offer(points[-1])

        own, ceiling = with_fixings(own, partial), collector.ceiling()
        record = driver.solve(own, run.quiet(), listen, None, lagrangian_search, ceiling)
        if not record.closed:
            return None
        return Best(points[-1].astype(np.int64) if points else None, record.lower)

    known = None
    if optimum is not None:
        collector.offer(optimum)
        known = Best(optimum.astype(np.int64), f.value_at(f.energy(optimum)))
    return rank(solve, np.ones(program.size, np.bool_), collector.ceiling, known)


def _excluding(program: BinaryProgram, x: Bits) -> BinaryProgram:
    row = Rows(csr_array([2.0 * x - 1]), np.array([-np.inf]), np.array([x.sum() - 1.0]))
    return replace(program, rows=Rows.stack([program.rows, row], program.rows.width))
