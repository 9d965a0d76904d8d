"""Weighted graphs as the generator rudy writes them: Gset, and the Biq Mac max-cut files."""

import re
from collections.abc import Iterable

from qubo_mip.core.problem import Problem
from qubo_mip.formats.graphs.questions import GraphFile, graph_problem
from qubo_mip.formats.output import Output, triplet_lines
from qubo_mip.formats.qubo.triplets import read_triplets
from qubo_mip.formats.request import Request

_CHIMERA = re.compile(r" *\d+([ \t]+-?\d+\.?\d*){4}[ \t]+-?\d+ *\n *-?\d+[ \t]+-?\d+ *")
"""The size of the grid, two ranges of weights and a flag; then two whole numbers."""


def read(request: Request) -> Problem:
    lines = request.lines()
    size, count = lines.counts("vertices", "edges")
    edges = read_triplets(lines, range(1, size + 1), count)
    if lines.left == 2 and _CHIMERA.fullmatch("\n".join(lines.rest())):
        first, last = lines.line_number(lines.position), lines.line_number(lines.position + 1)
        request.note(
            f"lines {first} and {last} are passed over: they are no edges, but look like the "
            "parameters that close a Chimera instance"
        )
    else:
        lines.finish()
    return graph_problem(GraphFile(edges, lines.error), request.problem or "maxcut", request)


def write(output: Output) -> Iterable[str]:
    edges = output.cut()
    return [f"{len(edges.labels)} {len(edges.rows)}\n", *triplet_lines(edges, base=1)]
