"""QAPLIB: the size, then two matrices, in free white space."""

from collections.abc import Iterable

from qubo_mip.bottleneck.problem import BottleneckProblem, ProductBottleneckData
from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem
from qubo_mip.formats.output import Output, lines_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.spelling import all_spelled
from qubo_mip.quadratic.problem import QuadraticData, QuadraticProblem
from qubo_mip.structures.assignment.complete import CompleteAssignment
from qubo_mip.structures.pair_costs import PairCosts


def read(request: Request) -> Problem:
    lines, sense = request.lines(), request.sense or "min"
    lines.skip_title()
    header = lines.take("the size")
    if len(header) > 2:  # a second number is the optimum
        raise lines.error("expected the size")
    size = lines.count(header[0], "facilities")
    if size == 0:
        raise lines.error("there must be at least one facility")
    whole, unit = lines.numbers(2 * size**2, "the two matrices")
    lines.finish()
    flows, distances = whole.reshape(2, size, size)
    if request.problem == "qbap":
        return BottleneckProblem(ProductBottleneckData(flows * unit, distances * unit, sense))
    cells, costs = CompleteAssignment(range(size)), PairCosts.of_product(flows, distances)
    return QuadraticProblem(QuadraticData(cells, costs, unit, sense, right_unit=unit))


def write(output: Output) -> Iterable[str]:
    problem = output.data
    if not isinstance(problem, QuadraticData) or not isinstance(
        problem.structure, CompleteAssignment
    ):
        raise output.refusal()
    costs = problem.pair_costs
    if not len(costs.left) == len(costs.right) == problem.structure.order:
        raise InputError(
            "the format qaplib needs flows and distances of the same order; use the format json"
        )
    output.check_kept("min", problem.offset)
    flows = [all_spelled(row, problem.left_unit) for row in costs.left]
    distances = [all_spelled(row, problem.right_unit) for row in costs.right]
    return lines_of([[len(flows)], [], *flows, [], *distances])
