"""Solving a Pyomo model by the route that suits what it is."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.run import Run
from qubo_mip.mip import user_model
from qubo_mip.mip.built_record import BuiltModelRecord
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.recognition.conflict_rows import solve_if_conflicts
from qubo_mip.recognition.model_statement import is_polynomial, statement_of_model
from qubo_mip.recognition.routes import (
    LeftToSolverError,
    UnrecognisedError,
    recognise,
    solve_instead,
    solve_restatement,
)
from qubo_mip.search.record import Record
from qubo_mip.structures.problem import StructureData

CALLBACKS = "lagrangian"


def solve_model(model: Any, run: Run, start: Any) -> Record[Any]:
    method, solver = run.options.method, run.options.solver
    as_it_stands = method == "mip" or (method is None and solver is not None)
    return user_model.solve_model(model, run, start, None if as_it_stands else _by_its_engine)


def solve_on_its_model(record: Any) -> None:
    """For the record of a sum or bottleneck problem, with the method "lagrangian"."""
    problem, run = record.problem, record.run
    with run.phase("model"):
        model = problem.family.load_driver().build(problem, run.options.formulation, for_file=False)
    start = None if record.incumbent is None else problem.decode(record.incumbent)
    own = solve_model(model, run, start)
    x = None if own.incumbent is None else problem.encode(own.solution(own.incumbent))
    record.adopt(x, own.lower, own.proof)
    record.take_effort_of(own)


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
        _solve_its_problem(record, record.problem)
        return
    if isinstance(record, BuiltModelRecord) and takes_side_rows(record.problem, run.options.method):
        _solve_with_side_rows(record)
        return
    with run.phase("recognition"):
        statement = statement_of_model(record)
    if isinstance(record, BuiltModelRecord):
        run.notes.append("a built model with additions, so its problem gives the objective")
    if solve_if_conflicts(statement, record):
        return
    restated = recognise(statement, run)
    has_rows = len(restated.rows) > 0
    if len(restated.others) or (has_rows and run.options.solver):
        from qubo_mip.recognition.mixed import solve_mixed

        if statement.program.width > width:
            raise UnrecognisedError("it has both products of three and further columns")
        solve_mixed(restated, statement.program, record)
        return
    known = record.incumbent if statement.program.width == width else None
    start = None if known is None else known[restated.decisions].astype(np.int8)
    solve_restatement(restated, record, lambda x: restated.point(x)[:width], start)


def _is_just_its_problem(record: BuiltModelRecord) -> bool:
    """Callbacks run on the model itself, in the user's formulation."""
    options = record.run.options
    is_in_a_solver = options.method == CALLBACKS or (options.method == "sdp" and options.solver)
    wants_callback = is_in_a_solver and not isinstance(record.problem, BinaryData)
    return record.origin.is_unchanged(record.compiled) and not wants_callback


def takes_side_rows(problem: ProblemData, method: str | None) -> bool:
    """Sums over assignments and knapsacks have the engine for rows, unless a method is named."""
    if not isinstance(problem, StructureData) or problem.structure.shape() is None:
        return False
    return method not in (None, "sdp", "tabu") or not is_polynomial(problem)


def _solve_with_side_rows(record: BuiltModelRecord) -> None:
    from qubo_mip.recognition.side_rows import Additions

    run = record.run
    with run.phase("recognition"):
        additions = Additions(record)
    count = len(additions.rows)
    run.notes.append(f"recognised: a built model with {count} side row{'s' * (count != 1)}")
    if run.options.method == CALLBACKS or (run.options.method is None and not additions.is_exact):
        from qubo_mip.recognition.guided import solve_with_callbacks

        solve_with_callbacks(record, additions)
    elif additions.is_exact:
        _solve_its_problem(record, additions.problem, additions.shift)
    else:
        raise UnrecognisedError("variables or costs have been added to it")


def _solve_its_problem(
    record: BuiltModelRecord, problem: ProblemData, shift: Fraction = Fraction(0)
) -> None:
    def point_of(x: Bits) -> Floats:
        point = np.zeros(record.program.width)
        point[record.decisions] = x
        return point

    known = record.incumbent
    start = None if known is None else known[record.decisions].astype(np.int8)
    solve_instead(problem, record, point_of, start, shift)
