"""The QUBO files of the OR-Library, with or without the leading number of instances."""

from collections.abc import Iterable

from qubo_mip.formats.output import Output
from qubo_mip.formats.qubo.triplets import read_symmetric_matrix, symmetric_matrix_lines
from qubo_mip.formats.request import Request
from qubo_mip.qubo.problem import Qubo


def read(request: Request) -> Qubo:
    lines = request.lines()
    lines.skip_title()
    count = lines.counts("instances")[0] if len(lines.peek()) == 1 else 1
    instances = [read_symmetric_matrix(lines) for _ in range(count)]
    lines.finish()
    return Qubo(instances[request.chosen_instance(count) - 1], sense=request.sense or "max")


def write(output: Output) -> Iterable[str]:
    return ["1\n", *symmetric_matrix_lines(output.polynomial("max"))]
