"""The sparse QUBO files of the Biq Mac Library."""

from qubo_mip.formats.request import Request
from qubo_mip.formats.triplets import read_symmetric_matrix
from qubo_mip.qubo.problem import Qubo


def read(request: Request) -> Qubo:
    lines = request.lines()
    terms = read_symmetric_matrix(lines)
    lines.finish()
    return Qubo(terms, sense=request.sense or "min")
