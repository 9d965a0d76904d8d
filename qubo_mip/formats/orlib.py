"""The QUBO files of the OR-Library, with or without the leading number of instances."""

from qubo_mip.formats.request import Request
from qubo_mip.formats.triplets import read_symmetric_matrix
from qubo_mip.qubo.problem import Qubo


def read(request: Request) -> Qubo:
    lines = request.lines()
    count = lines.counts("instances")[0] if len(lines.peek()) == 1 else 1
    instances = [read_symmetric_matrix(lines) for _ in range(count)]
    lines.finish()
    return Qubo(instances[request.chosen_instance(count) - 1], sense=request.sense or "max")
