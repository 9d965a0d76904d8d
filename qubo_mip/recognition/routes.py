"""What models and quadratic programs share on their way to an engine."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from qubo_mip.constrained.record import Listener, ProgramRecord
from qubo_mip.core.arrays import Bits
from qubo_mip.core.names import check_name, parse_name
from qubo_mip.core.options import check_use
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.run import Run
from qubo_mip.qubo.problem import QuboData
from qubo_mip.recognition.restatement import Restatement, restatement_of
from qubo_mip.recognition.statement import Statement
from qubo_mip.search.record import Record

PointOf = Callable[[Bits], Any]
"""Makes a point of the record from the decisions."""

_FEWEST_FOR_QUBO = 11
"""Fewer are enumerated with no code to compile."""


class UnrecognisedError(Exception):
    """Its text says why the model is left to a solver."""


class LeftToSolverError(Exception):
    """The same, for a reason that is no fault of the method that the user may have named."""


def recognise(statement: Statement, run: Run, keep_binaries: bool = False) -> Restatement:
    with run.phase("recognition"):
        restated = restatement_of(statement, keep_binaries)
        if run.options.method is None and _is_nearly_linear(restated):
            raise UnrecognisedError("it is linear or nearly so")
        run.notes.append(f"recognised: {_described(restated)}")
    return restated


def _is_nearly_linear(restated: Restatement) -> bool:
    """Then a solver's presolve and cuts are worth more than a quadratic bound."""
    products = restated.products
    columns = restated.size + len(restated.others) // 4
    return products == 0 or (len(restated.rows) > 0 and 2 * products < columns)


def _described(restated: Restatement) -> str:
    counts = {
        "binary variable": restated.size,
        "product": restated.products,
        "row": len(restated.rows if len(restated.others) else restated.binary_program.rows),
        "further column": len(restated.others),
    }
    found = ", ".join(_counted(count, noun) for noun, count in counts.items() if count)
    columns = _counted(restated.found_products, "product column")
    return found + f"; {columns} replaced" * bool(restated.found_products)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


def solve_restatement(
    restated: Restatement, record: Record[Any], point_of: PointOf, start: Bits | None
) -> None:
    """For a restatement with no other columns: as a QUBO, or by the engine for rows."""
    from qubo_mip.constrained import driver

    program, run = restated.binary_program, record.run
    if not len(program.rows) and (program.size >= _FEWEST_FOR_QUBO or run.options.method):
        run.notes.append("with no row that can bind, it is a QUBO")
        sense = "min" if record.sign == 1 else "max"
        qubo = QuboData.from_minimised(range(program.size), program.objective, sense)
        solve_instead(qubo, record, point_of, start)
        return

    if run.options.method is not None:
        check_name("method for a model with rows", run.options.method, ("mip", *driver.METHODS))
    check_use(run.options, (), ())
    own = driver.solve(program, run, listener(record, point_of), start, family_search)
    take_over(record, own)


def family_search(record: ProgramRecord) -> Any:
    """Its code is loaded only if a solve gets this far."""
    from qubo_mip.recognition.lagrangian import lagrangian_search

    return lagrangian_search(record)


def listener(record: Record[Any], point_of: PointOf) -> Listener:
    def listen(x: Bits | None, lower: Fraction | float, source: str) -> None:
        record.adopt(None if x is None else point_of(x), lower, source)

    return listen


def solve_instead(
    problem: ProblemData,
    record: Record[Any],
    point_of: PointOf,
    start: Bits | None,
    shift: Fraction = Fraction(0),
) -> None:
    """The problem is the record's own in other terms, but for a shift of all values."""
    run, method = record.run, record.run.options.method
    if method is not None:
        run = run.choosing(*parse_name("method", method, problem.family.methods))
    run = run.shifted(record.sign * shift)
    known = None if start is None or problem.fault(start) else problem.decode(start)
    own = problem.family.load_driver().solve(problem, run, known)
    x = None if own.incumbent is None else problem.encode(own.solution(own.incumbent))
    record.adopt(None if x is None else point_of(x), own.lower + shift, own.proof)
    take_over(record, own, shift)


def take_over(record: Record[Any], own: Record[Any], shift: Fraction = Fraction(0)) -> None:
    """Call it once the record has the engine's findings. Raises if it has refused the optimum."""
    record.take_effort_of(own)
    if own.closed and record.upper > own.upper + shift and not (record.closed or record.run.stop):
        raise LeftToSolverError("that optimum just misses a row, so a solver went on from there")
