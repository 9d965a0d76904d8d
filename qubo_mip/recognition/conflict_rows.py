"""A linear objective under many conflict rows: a stable set, or an assignment or knapsack with
conflicts. With fewer conflicts a solver is about as quick, and often quicker.
"""

from typing import Any

import numpy as np

from qubo_mip.constrained import rows as plain_rows
from qubo_mip.constrained.delegation import delegate, delegate_to_qubo
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.core.exact import compact
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.mip.program import Rows
from qubo_mip.recognition.routes import listener, take_over
from qubo_mip.recognition.statement import Statement
from qubo_mip.search.record import Record

_CONFLICTS_PER_VARIABLE = 10


def solve_if_conflicts(statement: Statement, record: Record[Any]) -> bool:
    """False if the statement is something else, or a method is named."""
    if record.run.options.method is not None or not _has_many_short_rows(statement):
        return False
    program = statement.as_it_stands()
    own = ProgramRecord(program, record.run, listener(record, lambda x: x.astype(np.float64)))
    if record.incumbent is not None:
        own.offer(record.incumbent)
    rows = program.rows
    is_conflict = plain_rows.is_conflict(rows)
    is_cover = plain_rows.is_conflict(Rows(rows.matrix, 2 - rows.upper, 2 - rows.lower))
    if max(is_conflict.sum(), is_cover.sum()) < _CONFLICTS_PER_VARIABLE * program.size:
        return False
    if is_conflict.all() or is_cover.all():
        _as_stable_set(own, complemented=not is_conflict.all())
    elif not _as_conflict_problem(own, is_conflict):
        return False
    take_over(record, own)
    return True


def _has_many_short_rows(statement: Statement) -> bool:
    """A first glance, which costs next to nothing."""
    program = statement.program
    if len(statement.objective.first) + len(statement.products) + len(statement.absent):
        return False
    pairs = int((np.diff(program.rows.matrix.indptr) == 2).sum())
    return (
        bool(program.free_binaries.all()) and pairs >= _CONFLICTS_PER_VARIABLE * program.width > 0
    )


def _as_stable_set(record: ProgramRecord, complemented: bool) -> None:
    """An edge whose two ends violate its row costs more than any one variable can gain."""
    f, ends = record.given, 2 * _pairs(record.program.rows) + complemented
    record.run.notes.append(f"recognised: a {'vertex cover' if complemented else 'stable set'}")
    penalty = np.full(len(ends), 1 + int(f.magnitudes.max(initial=0)), object)
    left, right, whole = map(np.append, f.as_literals(), (*ends.T, penalty))
    penalised = Polynomial.from_literals(f.size, left, right, compact(whole), f.unit, f.constant)
    delegate_to_qubo(record, penalised, "the search for a stable set")


def _as_conflict_problem(record: ProgramRecord, is_conflict: Mask) -> bool:
    from qubo_mip.conflicts import driver
    from qubo_mip.conflicts.problem import ConflictData
    from qubo_mip.recognition.feasible_sets import feasible_set_of

    rows = record.program.rows
    if (feasible_set := feasible_set_of(rows[~is_conflict])) is None:
        return False
    name, structure, variables = feasible_set
    record.run.notes.append(f"recognised: {name} with {is_conflict.sum()} conflicts")
    f, pairs = record.given, np.argsort(variables)[_pairs(rows[is_conflict])]
    problem = ConflictData(structure, f.linear[variables], f.unit, pairs, "min")
    delegate(record, problem, driver, variables, "the search with conflicts", f.constant)
    return True


def _pairs(rows: Rows) -> Indices:
    return rows.matrix.indices.reshape(-1, 2).astype(np.int64)
