"""The driver of quadratic knapsacks and 0-1 programs: it finds out what a program is."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.options import check_use
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Program, Rows
from qubo_mip.quadratic import driver
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.recognition.conflict_rows import solve_if_conflicts
from qubo_mip.recognition.routes import (
    LeftToSolverError,
    UnrecognisedError,
    recognise,
    solve_restatement,
)
from qubo_mip.recognition.statement import Statement
from qubo_mip.search.record import Record
from qubo_mip.structures.linear.structure import Knapsack, LinearSystem
from qubo_mip.structures.record import StructureRecord

build = driver.build


class _ProgramRecord(StructureRecord):
    """Its costs are values."""

    def cost(self, point: Bits) -> Fraction:
        return self._problem.value(point)


def solve(problem: QuadraticData, run: Run, start: Any) -> Record[Any]:
    options, system = run.options, problem.structure
    assert isinstance(system, LinearSystem)
    if options.method != "sdp" and (not options.is_left_open or isinstance(system, Knapsack)):
        return driver.solve(problem, run, start)
    check_use(options, (), ())
    record = _ProgramRecord(problem, run, problem.tolerance, reports=True)
    record.start_from(start)
    try:
        with suppress(HaltedError):
            _recognise_and_solve(statement_of(problem, system), record)
    except UnrecognisedError as reason:
        run.notes.append(f"solved as it stands, since {reason}")
    except LeftToSolverError as reason:
        run.notes.append(str(reason))
    else:
        return record
    best = None if record.incumbent is None else record.solution(record.incumbent)
    return driver.solve(problem, run.choosing(None, {}), best)


def _recognise_and_solve(statement: Statement, record: _ProgramRecord) -> None:
    if solve_if_conflicts(statement, record):
        return
    restated = recognise(statement, record.run, keep_binaries=True)
    start = None if record.incumbent is None else record.incumbent[restated.decisions]
    solve_restatement(restated, record, restated.point, start)


def statement_of(problem: QuadraticData, system: LinearSystem) -> Statement:
    rows = system.rows
    row_of = np.repeat(np.arange(len(rows)), [len(row.columns) for row in rows])
    columns = np.concatenate([row_of[:0], *(row.columns for row in rows)])
    values = np.concatenate([np.empty(0), *(row.values for row in rows)])
    matrix = coo_array((values, (row_of, columns)), shape=(len(rows), system.size)).tocsr()
    matrix.eliminate_zeros()
    upper = Rows(matrix, np.full(len(rows), -np.inf), np.array([row.limit for row in rows], float))
    slack = np.array([row.leeway for row in rows], float)
    return Statement(problem.polynomial(), Program.binary(np.zeros(system.size), upper), slack)
