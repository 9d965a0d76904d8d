"""A matrix in any container: text, a workbook, numpy's files or Matrix Market."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.clustering import clustering
from qubo_mip.applications.maxcut import one_triangle
from qubo_mip.core.arrays import Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.files import plain_suffix
from qubo_mip.core.labels import check_distinct, unmatched
from qubo_mip.core.mirroring import is_distance_table
from qubo_mip.core.problem import Problem, data_of
from qubo_mip.formats.graphs.questions import WEIGHTED, GraphFile, graph_problem
from qubo_mip.formats.matrices.arrays import array_bytes, is_array_file, read_array
from qubo_mip.formats.matrices.cells import Cells, is_damaged_value, read_cells
from qubo_mip.formats.matrices.matlab import is_matlab_file, read_matlab
from qubo_mip.formats.matrices.matrix_market import market_lines, read_market, read_relabelled
from qubo_mip.formats.matrices.workbook import workbook_bytes
from qubo_mip.formats.output import Output, delimited, entries_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.spelling import all_spelled, is_numeric
from qubo_mip.qubo.problem import Qubo
from qubo_mip.qubo.terms import Terms, read_terms

_LARGEST_DENSE = 10_000


def read(request: Request) -> Problem:
    name, offset = request.problem or "qubo", Fraction(0)
    if is_matlab_file(request) or is_array_file(request):
        array, offset = read_matlab(request) if is_matlab_file(request) else read_array(request)
        if offset and name != "qubo":
            raise InputError(f"{request.path} holds an offset, which only a qubo can take from it")
        if name == "clustering" and not hasattr(array, "tocoo"):
            return _clustering(array, range(len(array)) if array.ndim else (), request)
        terms = read_terms(array, str(request.path))
    elif not request.is_archive and re.match(r"(?i)\s*%%MatrixMarket", request.text):
        if request.problem is None and not re.search(
            r"(?m)^% problem qubo[ \t]*$", request.text[:4096]
        ):
            raise InputError(
                f"{request.path} holds a matrix: say what to ask of it, such as bandwidth or qubo, "
                "with --problem (in Python, problem=)"
            )
        terms = read_market(request)
    elif plain_suffix(request.path) == ".rnd":
        terms = read_relabelled(request.lines())
        name = request.problem or "bandwidth"
        if name in ("qubo", "clustering"):
            raise InputError(f"{request.path} holds a graph, not a matrix")
        return graph_problem(GraphFile(terms, lambda why, _: InputError(why)), name, request)
    else:
        labels, whole, unit = _labelled(read_cells(request), is_square=name != "clustering")
        if name == "clustering":
            return _clustering(whole * unit, labels, request)
        rows, columns = np.nonzero(whole)
        terms = Terms(labels, rows, columns, whole[rows, columns], unit)

    if name == "qubo":
        return Qubo(terms, offset, request.sense or "min")
    if name == "clustering":
        return clustering(distances=_edges(terms), **_limits(request))
    graph = GraphFile(
        _edges(terms) if name in WEIGHTED else terms,
        lambda why, _: InputError(f"{request.path}: {why}"),
    )
    return graph_problem(graph, name, request)


def write(output: Output) -> Iterable[str] | bytes:
    """The upper triangle of Q."""
    f, suffix = output.polynomial(), plain_suffix(output.path)
    entries = entries_of(f)
    if suffix == ".mtx":
        return market_lines(entries)
    if suffix != ".npz" and not 0 < f.size <= _LARGEST_DENSE:
        raise output.refusal(f"a table of {f.size} rows")
    if suffix in (".npy", ".npz"):
        is_whole = f.unit.denominator == 1 and int(f.magnitudes.max(initial=0)) * f.unit < 2**63
        values = (
            entries.whole.astype(np.int64) * int(f.unit)
            if is_whole
            else to_floats(entries.whole, f.unit)
        )
        return array_bytes(
            f.size, entries.rows, entries.columns, values, is_sparse=suffix == ".npz"
        )
    table = np.full((f.size, f.size), "0", object)
    table[entries.rows, entries.columns] = all_spelled(entries.whole, entries.unit)
    rows, labels = table.tolist(), list(output.data.labels)
    if all(
        isinstance(label, str) and re.fullmatch(r"[^\W\d][\w.]*", label) and not is_numeric(label)
        for label in labels
    ):
        rows = [["", *labels], *([label, *row] for label, row in zip(labels, rows, strict=True))]
    return workbook_bytes(rows) if suffix == ".xlsx" else [delimited(rows, output.path)]


def _edges(matrix: Terms) -> Terms:
    kept = one_triangle(matrix) | (matrix.rows == matrix.columns)
    return replace(
        matrix, rows=matrix.rows[kept], columns=matrix.columns[kept], whole=matrix.whole[kept]
    )


def _labelled(cells: Cells, is_square: bool) -> tuple[Sequence[Hashable], Integers, Fraction]:
    """Labels are words, or numbers that stand the same along both margins, or 0.. or 1.. on one."""
    rows = cells.rows
    top, side = rows[0], [row[0] for row in rows]

    def has_word(margin: list[str]) -> bool:
        return any(cell and not is_numeric(cell) for cell in margin)

    def counts_up(margin: list[str]) -> bool:
        return any(margin == [str(k + base) for k in range(len(margin))] for base in (0, 1))

    def is_all_words(margin: list[str]) -> bool:
        return bool(margin) and all(cell and not is_numeric(cell) for cell in margin)

    is_framed = (
        len(top) > 1
        and len(side) > 1
        and not is_numeric(top[0])
        and (
            (top[1:] == side[1:] and bool(rows[1][1]))
            or (not is_square and not top[0] and counts_up(side[1:]))
        )
    )
    has_top = (
        is_framed
        or is_all_words(top[1:] or top)
        or (is_square and len(side) == len(top) + 1 and counts_up(top))
    )
    has_side = (
        is_framed
        or is_all_words(side[has_top:])
        or (is_square and len(top) == len(side) - has_top + 1 and counts_up(side[has_top:]))
    )
    if has_top >= len(side) or has_side >= len(top):
        raise InputError(f"{cells.path} holds no numbers")
    if not is_square:
        _check_no_point_is_lost(cells, has_top and not is_framed, has_side)
    table = cells.values(has_top, slice(int(has_side), None))
    whole, names, own = table.whole, top[has_side:], side[has_top:]
    if is_square and len(whole) != len(names):
        raise InputError(
            f"{cells.path}: the matrix must be square, but it is {len(whole)} by {len(names)}"
        )
    if not has_side and not (has_top and is_square):
        return range(len(whole)), whole, table.unit
    own = own if has_side else names
    check_distinct(own, "the rows" if has_side else "the columns")
    if has_top and sorted(own) == sorted(names):
        place = {name: k for k, name in enumerate(names)}
        whole = whole[:, [place[name] for name in own]]
    elif has_top and is_square and not counts_up(own):
        raise InputError(f"the rows and the columns have different labels: {unmatched(own, names)}")
    elif has_top and is_square:
        own = names
    is_numbered = not has_word(own) and all(re.fullmatch(r"0|[1-9]\d{0,17}", name) for name in own)
    return [int(name) for name in own] if is_numbered else own, whole, table.unit


def _check_no_point_is_lost(cells: Cells, has_top: bool, has_side: bool) -> None:
    """A table of points has no shape that would show a damaged first row taken for a header."""
    top = cells.rows[0]
    for cell in top[has_side:] if has_top else ():
        if cell and is_damaged_value(cell) and not cell[0].isdigit():  # "2020 sales" is a name
            raise cells.error(f"{cell!r} is neither a number nor the name of a column", 0)
    for number, row in cells.titles if cells.delimiter != " " else ():
        if sum(map(bool, row)) == len(top) > 1:
            raise cells.error_in_line("there are two headers, or a point without numbers", number)


def _clustering(table: Any, labels: Sequence[Hashable], request: Request) -> Problem:
    """A symmetric table with a zero diagonal holds distances; any other holds points."""
    is_square = table.ndim == 2 and table.shape == table.T.shape
    if is_square and is_distance_table(table):
        distances = _edges(replace(read_terms(table, str(request.path)), labels=labels))
        return clustering(distances=distances, **_limits(request))
    problem = clustering(table, **_limits(request))
    data_of(problem).vertices = labels
    return problem


def _limits(request: Request) -> dict[str, Any]:
    settings = dict(request.settings)
    return settings | {"clusters": None} if settings.get("clusters") == 0 else settings
