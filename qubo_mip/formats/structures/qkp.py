"""The quadratic knapsack files of Billionnet and Soutif."""

from collections.abc import Iterable

import numpy as np

from qubo_mip.formats.output import Output, knapsack_of, lines_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.spelling import all_spelled
from qubo_mip.quadratic.problem import QuadraticData, QuadraticProblem
from qubo_mip.structures.linear.structure import Knapsack
from qubo_mip.structures.pair_costs import PairCosts


def read(request: Request) -> QuadraticProblem:
    lines = request.lines()
    size = lines.counts("items")[0]
    whole, unit = lines.numbers(size * (size + 1) // 2, "the profits")
    Q = np.diag(whole[:size])
    Q[np.triu_indices(size, 1)] = whole[size:]
    if lines.take("the kind of constraint") != ["0"]:
        raise lines.error('expected 0, which stands for "at most"')
    capacity, capacity_unit = lines.numbers(1, "the capacity")
    weights, weight_unit = lines.numbers(size, "the weights")
    if [word.lower() for word in lines.peek()[:1]] != ["comments"]:
        lines.finish()
    knapsack = Knapsack(range(size), weights * weight_unit, int(capacity[0]) * capacity_unit, False)
    return QuadraticProblem(
        QuadraticData(knapsack, PairCosts.of_matrix(Q), unit, request.sense or "max")
    )


def write(output: Output) -> Iterable[str]:
    problem = output.data
    if not isinstance(problem, QuadraticData):
        raise output.refusal()
    weights, capacity = knapsack_of(output, problem.structure)
    output.check_kept("max", problem.offset)
    Q = -problem.pair_costs.block(slice(None), slice(None))
    rows = [Q.diagonal(), *((Q[i] + Q[:, i])[i + 1 :] for i in range(len(Q) - 1))]
    profits = (all_spelled(row, problem.unit) for row in rows)
    return lines_of([["knapsack"], [len(Q)], *profits, [], [0], [capacity], weights])
