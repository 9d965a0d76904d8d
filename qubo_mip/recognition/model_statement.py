"""A compiled model as a `Statement`."""

from dataclasses import replace

import numpy as np

from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.problem import ProblemData
from qubo_mip.mip.built_record import BuiltModelRecord
from qubo_mip.mip.compiler import Compiled
from qubo_mip.mip.feasibility import tolerance
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.mip.program import Program, Rows
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.qubo.degree import quadratize
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.recognition.digits import in_digits
from qubo_mip.recognition.routes import UnrecognisedError
from qubo_mip.recognition.statement import Statement, sum_of, without_costs
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.linear.structure import LinearSystem


def statement_of_model(record: ModelRecord) -> Statement:
    compiled = record.compiled
    if isinstance(record, BuiltModelRecord):
        objective, helpers = _objective_as_built(record)
    elif record.callbacks.lazy:
        raise UnrecognisedError("its formulation has lazy rows, and has been changed")
    else:
        objective, helpers = _objective_as_written(compiled), np.empty(0, np.int64)
    program = compiled.program
    if not program.binaries[np.append(objective.first, objective.second)].all():
        raise UnrecognisedError("it has a product of variables that are not binary")
    pairs = [table for table in compiled.derived.products if table.shape[1] == 3]
    longer = [table for table in compiled.derived.products if table.shape[1] > 3]
    products = pairs[0] if pairs else np.empty((0, 3), np.int64)

    rows = program.rows
    links = sum(table.size for table in compiled.derived.products)
    is_link = np.arange(len(rows)) >= len(rows) - links
    is_kept = ~_holds(rows, helpers) & ~(is_link & _holds(rows, products[:, 0]))
    statement = Statement(
        objective, replace(program, rows=rows[is_kept]), tolerance(rows)[is_kept], products, helpers
    )
    if longer and not (is_kept & ~is_link).any():
        return _with_lower_degree(statement, longer)
    if sum(map(len, longer)) > max(len(products), len(compiled.variables) // 2):
        raise UnrecognisedError("most of its products have more than two factors")
    return in_digits(statement, compiled.derived)


def _holds(rows: Rows, columns: Indices) -> Mask:
    return rows.any_in_row(np.isin(rows.matrix.indices, columns))


def _objective_as_written(compiled: Compiled) -> Polynomial:
    program, (whole, unit) = compiled.program, compiled.exact_objective()
    own, (first, second) = np.arange(program.width), program.quadratic.coords
    if not program.integer[first].all():
        raise UnrecognisedError("it has the square of a continuous variable")
    rows, columns = np.append(own, first), np.append(own, second)
    return Polynomial.from_terms(program.width, rows, columns, whole, unit, compiled.constant)


def _objective_as_built(record: BuiltModelRecord) -> tuple[Polynomial, Indices]:
    """The problem's own objective, plus the added costs; and the helper columns that it spares."""
    compiled, origin, decisions = record.compiled, record.origin, record.decisions
    columns = compiled.columns_of(origin.variables)
    assert columns is not None and decisions is not None
    helpers = columns[len(decisions) :]
    f = _polynomial_of(record.problem)
    has_products = len(helpers) or compiled.derived.products or compiled.program.quadratic.nnz
    if len(f.first) and not has_products:  # its rows do what the penalties would
        raise UnrecognisedError("it is linear")
    left, right, whole = f.as_literals()
    priced = np.array(list(record.added_costs), np.int64)
    prices = exact_integers(list(record.added_costs.values()), lambda _: "an added cost")
    parts = [
        (decisions[left // 2], decisions[right // 2], whole, f.unit),
        (priced, priced, *prices),
    ]
    return sum_of(compiled.program.width, parts, f.constant + record.added_constant), helpers


def is_polynomial(problem: ProblemData) -> bool:
    """Whether it is a sum of pair costs on a structure whose rows need no helper columns."""
    return isinstance(problem, QuadraticData) and isinstance(
        problem.structure, LinearSystem | Assignment
    )


def _polynomial_of(problem: ProblemData) -> Polynomial:
    if isinstance(problem, BinaryData):
        return problem.polynomial
    if isinstance(problem, QuadraticData) and is_polynomial(problem):
        return problem.polynomial()
    raise UnrecognisedError("the search for its problem takes no further rows or costs")


def _with_lower_degree(statement: Statement, tables: list[Indices]) -> Statement:
    """With no rows, helper columns at the end stand in for the products of three or more."""
    f, program = statement.objective, statement.program
    lines = [line for table in tables for line in table.tolist()]
    terms = [([2 * k for k in factors], int(f.linear[column])) for column, *factors in lines]
    columns = np.array([line[0] for line in lines])
    rest = without_costs(f, columns).as_literals()
    g = quadratize(f.size, terms, f.unit, f.constant, rest).polynomial
    more = g.size - f.size
    wider = replace(
        Program.binary(np.zeros(g.size), Rows.stack([], g.size)),
        lower=np.append(program.lower, np.zeros(more)),
        upper=np.append(program.upper, np.ones(more)),
        integer=np.append(program.integer, np.ones(more, np.bool_)),
    )
    return Statement(
        g, wider, np.empty(0), statement.products, np.append(statement.absent, columns)
    )
