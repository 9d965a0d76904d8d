"""The fields of the problems over a structure: the structure's, and the objective's."""

from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.bottleneck.problem import (
    BottleneckData,
    BottleneckProblem,
    MatrixBottleneckData,
    ProductBottleneckData,
)
from qubo_mip.conflicts.problem import ConflictData, ConflictProblem, checked_problem
from qubo_mip.core.arrays import FREE
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.labels import check_distinct
from qubo_mip.core.options import check_whole
from qubo_mip.core.problem import data_of
from qubo_mip.formats.own.binary import Fields
from qubo_mip.formats.text.documents import label_in, label_out, number_in, number_out, numbers_out
from qubo_mip.quadratic.problem import QuadraticData, QuadraticProblem
from qubo_mip.structures.assignment.complete import CompleteAssignment
from qubo_mip.structures.assignment.structure import Assignment, named_lines, spare_columns
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.inequality import at_most
from qubo_mip.structures.linear.structure import Knapsack, LinearSystem
from qubo_mip.structures.pair_costs import LARGEST_MATRIX, PairCosts, exact_matrix, square_matrix
from qubo_mip.structures.problem import StructureData
from qubo_mip.structures.tree.structure import SpanningTree, with_keys

NAMES = {
    "spanning tree": ("mstc", "qmst", "qbst"),
    "assignment": ("apc", "qap", "qbap"),
    "knapsack": ("kpc", "qkp", "qbkp"),
    "linear system": ("conflict-program", "quadratic-program", "bottleneck-program"),
}
"""With conflicts, with a sum, and with a bottleneck."""


def read_tree(edges: Any, vertices: Any = ()) -> Structure:
    """An edge is [u, v], or among parallel ones [u, v, key]."""
    listed = [tuple(map(label_in, edge)) for edge in edges]
    if not set(map(len, listed)) <= {2, 3}:
        raise InputError("an edge is [u, v]")
    return SpanningTree(
        map(label_in, vertices), listed if 3 in map(len, listed) else with_keys(listed)
    )


def read_assignment(order: int, cells: Any = None, width: int | None = None) -> Structure:
    """Without `cells`, all of them, row by row. Without `width`, as many columns as rows."""
    check_whole("the order", order, 0, LARGEST_MATRIX)
    if width is not None:
        check_whole("the width", width, 0, LARGEST_MATRIX**2 // max(order, 1))
    if cells is None:
        return CompleteAssignment(range(order), width)
    listed = [(label_in(row), label_in(column)) for row, column in cells]
    rows, columns = named_lines(listed)
    if width is None and order < max(rows, columns):  # the cells name more than it declares
        order, width = max(order, rows), columns
    order, width = max(order, rows), order if width is None else width
    if columns > width:
        raise InputError(f"the cells name {columns} columns, but the width is {width}")
    assignment = Assignment(listed, order, spare_columns(order, width))
    if (np.diff(assignment.row) < 0).any() or len(set(listed)) < len(listed):
        raise InputError("the cells must be distinct, and those of a row must stand together")
    return assignment


def read_knapsack(
    weights: Any, capacity: Any, items: Any = None, at_least: bool = False
) -> Structure:
    labels = range(len(weights)) if items is None else _distinct(items)
    return Knapsack(labels, number_in(weights), number_in(capacity), bool(at_least))


def read_system(variables: Any, rows: Any) -> Structure:
    """A row has "terms", each [variable, coefficient], and a "lower" or "upper" limit, or both."""
    labels = _distinct(variables)
    column_of, checked = {label: k for k, label in enumerate(labels)}, []
    for number, row in enumerate(rows):
        named = [label_in(label) for label, _ in row["terms"]]
        check_distinct(named, f"the terms of row {number}")
        for field in sorted(row.keys() - {"terms", "lower", "upper"}):
            raise InputError(f"row {number} has the unknown field {field!r}")
        columns = np.array([column_of[label] for label in named], np.int64)
        values = number_in([value for _, value in row["terms"]])
        for sign, side in ((1, "upper"), (-1, "lower")):
            if row.get(side) is not None:
                checked.append(
                    at_most(f"row {number}", columns, values, number_in(row[side]), sign)
                )
    return LinearSystem(labels, checked)


def read_conflicts(
    structure: Structure, costs: Any, conflicts: Any = (), fixed: Any = (), sense: str | None = None
) -> ConflictProblem:
    costs = np.ravel(np.array(number_in(costs), object)).tolist()
    if len(costs) != structure.size:
        raise InputError(f"there are {len(costs)} costs for {structure.size} {structure.element}s")
    problem = checked_problem(
        structure, costs, map(label_in, conflicts), sense or _usual_sense(structure)
    )
    for label, bit in fixed:
        check_whole("a fixed value", bit, 0, 1)
        data_of(problem).partial[structure.position(label_in(label))] = bit
    return problem


def read_sum(
    structure: Structure,
    Q: Any = None,
    flows: Any = None,
    distances: Any = None,
    offset: Any = 0,
    sense: str | None = None,
) -> QuadraticProblem:
    if Q is None and not isinstance(structure, CompleteAssignment):
        raise InputError("the costs are Q, or for an assignment of all cells, flows and distances")
    factors = [
        exact_matrix(matrix, "a cost") for matrix in _matrices(structure, Q, flows, distances)
    ]
    wholes = [whole for whole, _ in factors]
    unit, *right_unit = (unit for _, unit in factors)
    costs = PairCosts.of_matrix(*wholes) if len(wholes) == 1 else PairCosts.of_product(*wholes)
    constant = exact_number(number_in(offset), "the offset")
    sense = sense or _usual_sense(structure)
    return QuadraticProblem(QuadraticData(structure, costs, unit, sense, constant, *right_unit))


def read_bottleneck(
    structure: Structure,
    Q: Any = None,
    flows: Any = None,
    distances: Any = None,
    sense: str = "min",
) -> BottleneckProblem:
    matrices = _matrices(structure, Q, flows, distances)
    if len(matrices) == 2:
        cells = None if isinstance(structure, CompleteAssignment) else structure.labels
        return BottleneckProblem(ProductBottleneckData(matrices[0], matrices[1], sense, cells))
    if isinstance(structure, LinearSystem):
        structure = structure.without_the_empty_set()
    return BottleneckProblem(MatrixBottleneckData(structure, matrices[0], "Q", sense))


def stored_structure(problem: StructureData) -> Structure:
    """A knapsack's fields hold one row. Only a bottleneck's reader restores the rule it adds."""
    structure = problem.structure
    is_restored = isinstance(problem, BottleneckData)
    if isinstance(structure, Knapsack) and len(structure.rows) > 1 and not is_restored:
        return LinearSystem(structure.labels, structure.rows)
    return structure


def structure_fields(structure: Structure) -> Fields:
    if isinstance(structure, CompleteAssignment) and structure.has_numbered_rows:
        return _line_fields(structure)
    labels = [label_out(label) for label in structure.labels]
    if isinstance(structure, Assignment):
        return _line_fields(structure) | {"cells": labels}
    if isinstance(structure, SpanningTree):
        return {"vertices": label_out(structure.vertex_labels), "edges": labels}
    assert isinstance(structure, LinearSystem)
    written = [row.as_written() for row in structure.rows]
    if isinstance(structure, Knapsack):
        sign, (weights, limit) = -1 if structure.at_least else 1, written[0]
        weighed = {
            "weights": [number_out(sign * weight) for weight in weights],
            "capacity": number_out(sign * limit),
        }
        return {"items": labels, **weighed, "at_least": structure.at_least}
    rows = [
        {
            "terms": [(labels[k], number_out(a)) for k, a in zip(row.columns, values, strict=True)],
            "upper": number_out(limit),
        }
        for row, (values, limit) in zip(structure.rows, written, strict=True)
    ]
    return {"variables": labels, "rows": rows}


def objective_fields(problem: StructureData) -> Fields:
    sign, everything = problem.sign, (slice(None), slice(None))
    if isinstance(problem, ConflictData):
        decided = np.flatnonzero(problem.partial != FREE).tolist()
        return {
            "costs": numbers_out(sign * problem.whole, problem.unit),
            "conflicts": label_out(tuple(ConflictProblem(problem).conflicts)),
            "fixed": [(label_out(problem.labels[e]), int(problem.partial[e])) for e in decided],
        }
    assert isinstance(problem, QuadraticData | BottleneckData)
    costs = problem.pair_costs
    if isinstance(problem, ProductBottleneckData):
        return {
            name: [[number_out(Fraction(repr(value))) for value in row] for row in matrix.tolist()]
            for name, matrix in (("flows", sign * costs.left), ("distances", costs.right))
        }
    if isinstance(problem, MatrixBottleneckData):
        spelled = np.array(
            [number_out(sign * problem.value_at(level)) for level in range(len(problem.values))],
            object,
        )
        return {"Q": spelled[costs.left.astype(np.int64)].tolist()}
    assert isinstance(problem, QuadraticData)
    offset = {"offset": number_out(sign * problem.offset)}
    if costs.is_product:
        return offset | {
            "flows": numbers_out(sign * costs.left, problem.left_unit),
            "distances": numbers_out(costs.right, problem.right_unit),
        }
    return offset | {"Q": numbers_out(sign * costs.block(*everything), problem.unit)}


def _line_fields(assignment: Assignment) -> Fields:
    return {"order": assignment.order} | (
        {} if assignment.is_square else {"width": assignment.width}
    )


def _matrices(structure: Structure, Q: Any, flows: Any, distances: Any) -> list[Any]:
    if Q is not None and flows is None and distances is None:
        return [square_matrix(number_in(Q), "Q", structure.size, f"{structure.element}s")]
    if Q is not None or not isinstance(structure, Assignment):
        raise InputError("the costs are Q, or for an assignment, flows and distances")
    return [
        square_matrix(number_in(flows), "flows", structure.order, "facilities"),
        square_matrix(number_in(distances), "distances", structure.width, "locations"),
    ]


def _usual_sense(structure: Structure) -> str:
    return "max" if isinstance(structure, Knapsack) and not structure.at_least else "min"


def _distinct(labels: Any) -> tuple[Any, ...]:
    read = tuple(map(label_in, labels))
    check_distinct(read, "those of one list")
    return read
