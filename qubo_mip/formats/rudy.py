"""Weighted graphs as the generator rudy writes them: Gset, and the Biq Mac max-cut files."""

from qubo_mip.applications.maxcut import MaxCut
from qubo_mip.formats.request import Request
from qubo_mip.formats.triplets import read_triplets


def read(request: Request) -> MaxCut:
    lines = request.lines()
    size, count = lines.counts("vertices", "edges")
    edges = read_triplets(lines, range(1, size + 1), count)
    lines.finish()
    return MaxCut(edges, sense=request.sense or "max")
