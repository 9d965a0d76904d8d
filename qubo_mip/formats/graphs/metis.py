"""METIS graphs: a line for each vertex, with its neighbours."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem
from qubo_mip.formats.graphs.questions import GraphFile, graph_problem, problem_named, unweighted
from qubo_mip.formats.output import Output, lines_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import Lines
from qubo_mip.formats.text.spelling import all_spelled

_COMMENTS = ("%", "#")


def read(request: Request) -> Problem:
    """Of several weights on a vertex, the first counts."""
    lines = request.lines(_COMMENTS)
    lines.skip_title()
    header = lines.take('"vertices edges"')
    flags = header[2].zfill(3) if len(header) > 2 else "000"
    if not 2 <= len(header) <= 4 or len(flags) != 3 or set(flags) - {"0", "1"}:
        raise lines.error(
            'expected "vertices edges", perhaps with the flags and the number of weights'
        )
    size, count, *more = map(lines.count, header[:2] + header[3:], ("vertices", "edges", "weights"))
    has_size, has_weight, has_edge_weight = (flag == "1" for flag in flags)
    leading, stride = has_size + has_weight * max([1, *more]), 1 + has_edge_weight

    numbers = [lines.line_number(k) for k in range(lines.position, lines.position + lines.left)]
    vertex_of = _vertices(request, lines, numbers, size)
    rows = [line.split() for line in lines.rest()]
    for k, row in enumerate(rows):
        if len(row) < leading or (len(row) - leading) % stride:
            raise lines.error("a weight is missing", lines.position + k)
    degree = [(len(row) - leading) // stride for row in rows]
    fields = list(chain.from_iterable(row[leading:] for row in rows))
    if has_edge_weight:
        fields = list(map(" ".join, zip(fields[::2], fields[1::2], strict=True)))
    listed = Lines.of_rows(lines.path, np.repeat(numbers, degree).astype(int).tolist(), fields)
    labels, form = range(1, size + 1), "v weight" if has_edge_weight else "v"
    table = listed.table(len(fields), form, indices=1, allowed=labels)
    edges = unweighted(labels, np.repeat(vertex_of, degree), table.indices[:, 0])
    if has_edge_weight:
        edges = replace(edges, whole=table.whole[:, 0], unit=table.unit)
    there, back = edges.rows * size + edges.columns, edges.columns * size + edges.rows
    if (np.sort(there) != np.sort(back)).any():  # far quicker than the search
        for k in np.flatnonzero(~np.isin(back, there))[:1].tolist():
            raise listed.error(f"the neighbour {edges.columns[k] + 1} does not list this vertex", k)
    if len(fields) + (there == back).sum() != 2 * count:
        raise InputError(
            f"{lines.path}: the header declares {count} edges, but {len(fields)} ends are listed"
        )

    weights = None
    if has_weight:
        own = Lines.of_rows(lines.path, numbers, [row[has_size] for row in rows])
        table = own.table(size, "weight", indices=0, allowed=labels)
        weights = table.whole[:, 0], table.unit
    return graph_problem(
        GraphFile(edges, listed.error, weights), problem_named(request, request.text), request
    )


def write(output: Output) -> Iterable[str]:
    name, edges, weights = output.graph(weighted_edges=True)
    if (edges.rows == edges.columns).any():
        raise output.refusal("loops")
    values = all_spelled(edges.whole, edges.unit)
    has_edge_weight = bool(set(values) - {"1"})
    rows: list[list[object]] = [[weights[v]] if weights else [] for v in range(len(edges.labels))]
    for u, v, value in zip(edges.rows.tolist(), edges.columns.tolist(), values, strict=True):
        rows[u] += [v + 1, value][: 1 + has_edge_weight]
        rows[v] += [u + 1, value][: 1 + has_edge_weight]
    flags = f"0{bool(weights):d}{has_edge_weight:d}"
    return [f"% problem {name}\n", f"{len(rows)} {len(values)} {flags}\n", *lines_of(rows)]


def _vertices(request: Request, lines: Lines, numbers: list[int], size: int) -> Indices:
    """The vertex of each line. An empty line is an isolated vertex, if any are left to be that."""
    if len(numbers) == size:
        return np.arange(size)
    header = lines.line_number(lines.position - 1)
    every = request.text.split("\n")
    noted = [k for k, line in enumerate(every, 1) if line.lstrip().startswith(_COMMENTS)]
    comments = [k for k in request.decoded.gaps.in_file(noted) if k > header]
    vertex_of = np.array(numbers, np.int64) - header - 1 - np.searchsorted(comments, numbers)
    counted = request.decoded.line_number(len(every)) - header - len(comments)
    if counted < size or (vertex_of >= size).any():
        raise InputError(f"{lines.path} should have a line for each of {size} vertices")
    return vertex_of
