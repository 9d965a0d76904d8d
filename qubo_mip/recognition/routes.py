"""Taking a structure with no other columns to the QUBO engine or to the one for rows."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from qubo_mip.core.arrays import Bits
from qubo_mip.core.names import check_name, parse_name
from qubo_mip.core.options import check_use
from qubo_mip.core.problem import ProblemData
from qubo_mip.qubo.problem import QuboData
from qubo_mip.recognition.structure import Structure
from qubo_mip.search.record import Record

PointOf = Callable[[Bits], Any]
"""Makes a point of the record from the decisions."""

_FEWEST_FOR_QUBO = 11
"""Fewer are enumerated with no code to compile."""


def is_nearly_linear(structure: Structure) -> bool:
    """Then a solver's presolve and cuts are worth more than a quadratic bound."""
    products = len(structure.objective.first) + len(structure.pairs)
    columns = structure.size + len(structure.others) // 4
    return products == 0 or (len(structure.rows) > 0 and 2 * products < columns)


def is_settled(record: Record[Any]) -> bool:
    """Whether an engine has left nothing for a solver to do.

    It leaves something if its optimum used more of a row's tolerance than the record allows.
    """
    return record.closed or not record.searched or record.run.stop is not None


def describe(structure: Structure) -> str:
    counts = {
        "binary variable": structure.size,
        "product": len(structure.objective.first),
        "row": len(structure.rows),
        "further column": len(structure.others),
    }
    found = ", ".join(_counted(count, noun) for noun, count in counts.items() if count)
    columns = _counted(structure.found_products, "product column")
    return found + f"; {columns} replaced" * bool(structure.found_products)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


def solve_structure(
    structure: Structure, record: Record[Any], point_of: PointOf, start: Bits | None
) -> None:
    from qubo_mip.constrained import driver
    from qubo_mip.recognition.families import family_search

    program, run = structure.binary_program(), record.run
    if not len(program.rows) and (program.size >= _FEWEST_FOR_QUBO or run.options.method):
        run.notes.append("with no row that can bind, it is a QUBO")
        sense = "min" if record.sign == 1 else "max"
        qubo = QuboData.from_minimised(range(program.size), program.objective, sense)
        solve_instead(qubo, record, point_of, start)
        return

    def listen(x: Bits | None, lower: Fraction | float, source: str) -> None:
        record.adopt(None if x is None else point_of(x), lower, source)

    if run.options.method is not None:
        check_name("method for a model with rows", run.options.method, ("mip", *driver.METHODS))
    check_use(run.options, (), ())
    record.take_effort_of(driver.solve(program, run, listen, start, family_search))


def solve_instead(
    problem: ProblemData, record: Record[Any], point_of: PointOf, start: Bits | None
) -> None:
    """The problem is the record's own in other terms, so its driver may report to the user."""
    run = record.run
    if run.options.method is not None:
        run = run.choosing(*parse_name("method", run.options.method, problem.family.methods))
    known = None if start is None or problem.fault(start) else problem.decode(start)
    own = problem.family.load_driver().solve(problem, run, known)
    x = None if own.incumbent is None else problem.encode(own.solution(own.incumbent))
    record.adopt(None if x is None else point_of(x), own.lower, own.proof)
    record.take_effort_of(own)
