"""Solving a Pyomo model by the route that suits what it is."""

from contextlib import suppress
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.run import Run
from qubo_mip.mip import user_model
from qubo_mip.mip.built_record import BuiltModelRecord
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.recognition.conflict_rows import solve_if_conflicts
from qubo_mip.recognition.model_statement import statement_of_model
from qubo_mip.recognition.routes import (
    LeftToSolverError,
    UnrecognisedError,
    recognise,
    solve_instead,
    solve_structure,
)
from qubo_mip.search.record import Record


def solve_model(model: Any, run: Run, start: Any) -> Record[Any]:
    method, solver = run.options.method, run.options.solver
    as_it_stands = method == "mip" or (method is None and solver is not None)
    return user_model.solve_model(model, run, start, None if as_it_stands else _by_its_engine)


def _by_its_engine(record: ModelRecord) -> bool:
    run = record.run
    try:
        with suppress(HaltedError):
            _recognise_and_solve(record)
    except UnrecognisedError as reason:
        if run.options.method is not None:
            raise InputError(
                f"the method {run.options.method} does not apply to this model, since {reason}; "
                "use the method mip, or leave it to be chosen"
            ) from None
        run.notes.append(f"solved as it stands, since {reason}")
        return False
    except LeftToSolverError as reason:
        run.notes.append(str(reason))
        return False
    return True


def _recognise_and_solve(record: ModelRecord) -> None:
    run, width = record.run, record.program.width
    if isinstance(record, BuiltModelRecord) and _is_just_its_problem(record):
        run.notes.append("recognised: a built model with nothing added, so its problem was solved")
        _solve_its_problem(record)
        return
    with run.phase("recognition"):
        statement = statement_of_model(record)
    if isinstance(record, BuiltModelRecord):
        run.notes.append("a built model with additions, so its problem gives the objective")
    if solve_if_conflicts(statement, record):
        return
    structure = recognise(statement, run)
    has_rows = len(structure.rows) > 0
    if len(structure.others) or (has_rows and run.options.solver):
        from qubo_mip.recognition.mixed import solve_mixed

        if statement.program.width > width:
            raise UnrecognisedError("it has both products of three and further columns")
        solve_mixed(structure, statement.program, record)
        return
    known = record.incumbent if statement.program.width == width else None
    start = None if known is None else known[structure.decisions].astype(np.int8)
    solve_structure(structure, record, lambda x: structure.point(x)[:width], start)


def _is_just_its_problem(record: BuiltModelRecord) -> bool:
    """Only a model can have the semidefinite bound under rows run in a solver's tree."""
    options = record.run.options
    wants_callback = options.method == "sdp" and options.solver is not None
    has_rows = not isinstance(record.problem, BinaryData)
    return record.origin.is_unchanged(record.compiled) and not (wants_callback and has_rows)


def _solve_its_problem(record: BuiltModelRecord) -> None:
    def point_of(x: Bits) -> Floats:
        point = np.zeros(record.program.width)
        point[record.decisions] = x
        return point

    known = record.incumbent
    start = None if known is None else known[record.decisions].astype(np.int8)
    solve_instead(record.problem, record, point_of, start)
