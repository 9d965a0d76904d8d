"""Weighted graphs as the generator rudy writes them: Gset, and the Biq Mac max-cut files."""

from collections.abc import Iterable

from qubo_mip.core.problem import Problem
from qubo_mip.formats.graphs.questions import GraphFile, graph_problem
from qubo_mip.formats.output import Output, triplet_lines
from qubo_mip.formats.qubo.triplets import read_triplets
from qubo_mip.formats.request import Request


def read(request: Request) -> Problem:
    lines = request.lines()
    size, count = lines.counts("vertices", "edges")
    edges = read_triplets(lines, range(1, size + 1), count)
    lines.finish()
    return graph_problem(GraphFile(edges, lines.error), request.problem or "maxcut", request)


def write(output: Output) -> Iterable[str]:
    edges = output.cut()
    return [f"{len(edges.labels)} {len(edges.rows)}\n", *triplet_lines(edges, base=1)]
