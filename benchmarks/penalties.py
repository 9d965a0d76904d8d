"""QUBOs that were made with penalties, from just sufficient to 1e9, and pools of solutions."""

import itertools
import math
import time
from fractions import Fraction
from typing import NamedTuple

import dimod
import harness
import numpy as np
from scipy.optimize import linear_sum_assignment

import qubo_mip as qm

LEVELS = ("just sufficient", "twice that", "ten times", "1e9")


class Made(NamedTuple):
    """The QUBO is objective + penalty * violation."""

    objective: dimod.BQM
    violation: dimod.BQM
    optimum: float

    def qubo(self, penalty):
        """With its variables shuffled."""
        bqm = self.objective + penalty * self.violation
        labels = list(bqm.variables)
        order = np.random.default_rng(1).permutation(len(labels))
        terms = {(labels[k], labels[k]): bqm.linear[labels[k]] for k in order}
        return qm.Qubo(terms | dict(bqm.quadratic), offset=bqm.offset)


def one_hot_lines(size):
    bqm = dimod.BQM("BINARY")
    for line in range(size):
        bqm.add_linear_equality_constraint([((line, k), 1) for k in range(size)], 1, -1)
        bqm.add_linear_equality_constraint([((k, line), 1) for k in range(size)], 1, -1)
    return bqm


def knapsack(size):
    random = np.random.default_rng(size)
    values, weights = random.integers(10, 100, size), random.integers(5, 50, size)
    best = np.zeros(weights.sum() // 2 + 1, np.int64)
    for value, weight in zip(values, weights, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    x, cqm = list(dimod.Binaries(range(size))), dimod.CQM()
    cqm.add_constraint(
        dimod.quicksum(map(math.prod, zip(weights, x, strict=True))) <= len(best) - 1
    )
    objective = dimod.BQM(dict(enumerate(-values)), {}, 0, "BINARY")
    return Made(objective, dimod.cqm_to_bqm(cqm, 1)[0], -best[-1])


def assignment(size):
    costs = np.random.default_rng(1).integers(1, 100, (size, size))
    objective = dimod.BQM(dict(np.ndenumerate(costs)), {}, 0, "BINARY")
    return Made(objective, one_hot_lines(size), costs[linear_sum_assignment(costs)].sum())


def choice(Q, count):
    optimum = qm.solve(qm.quadratic_program(Q, [[1] * len(Q)], count, count)).objective
    return Made(dimod.BQM(Q, "BINARY"), dimod.generators.combinations(len(Q), count), optimum)


def assets(size, count):
    random = np.random.default_rng(103)
    returns = random.normal(0.001, 0.02, (250, size)) + random.normal(0, 0.01, (250, 1))
    return choice(5 * np.cov(returns.T) - np.diag(returns.mean(axis=0)), count)


def features(size, count):
    random = np.random.default_rng(size)
    data = random.normal(size=(300, 8)) @ random.normal(size=(8, size))
    data += 2 * random.normal(size=(300, size))
    alike = np.abs(np.corrcoef(data.T, data[:, :5].sum(axis=1)))
    return choice(0.2 * np.triu(alike[:-1, :-1], 1) - np.diag(alike[-1, :-1]), count)


def tour(size):
    cities = np.random.default_rng(size).random((size, 2))
    distance = np.rint(100 * np.linalg.norm(cities[:, None] - cities, axis=2))
    objective = dimod.BQM("BINARY")
    for (u, v), step in itertools.product(itertools.permutations(range(size), 2), range(size)):
        objective.add_quadratic((u, step), (v, (step + 1) % size), distance[u, v])
    orders = np.array([(0, *own) for own in itertools.permutations(range(1, size))])
    return Made(
        objective, one_hot_lines(size), distance[orders, np.roll(orders, 1, 1)].sum(1).min()
    )


def qap(problem, optimum):
    one, two = (problem.to_qubo(penalty).to_dimod() for penalty in (1, 2))
    return Made(2 * one - two, two - one, optimum)


def least_sufficient(made, limit):
    """Raise the penalty just above what each violating minimum gains, until there is none."""
    is_whole = float(made.optimum).is_integer()
    penalty = 1 if is_whole else 1e-3
    while True:
        x = qm.solve(made.qubo(penalty), method="tabu", time_limit=1).solution
        if made.violation.energy(x) == 0 or made.qubo(penalty).evaluate(x) > made.optimum:
            x = qm.solve(made.qubo(penalty), time_limit=limit).solution
        if made.violation.energy(x) == 0 or made.qubo(penalty).evaluate(x) > made.optimum:
            return penalty
        needed = (made.optimum - made.objective.energy(x)) / made.violation.energy(x)
        penalty = math.floor(needed) + 1 if is_whole else 1.01 * needed


def timed(problem, limit, optimum=None, **options):
    began = time.perf_counter()
    result = qm.solve(problem, time_limit=limit, **options)
    seconds = time.perf_counter() - began
    if optimum is not None and result.status == "optimal" and float(optimum).is_integer():
        assert Fraction(result.objective) == optimum, (result, optimum)
    is_done = result.status == "optimal" and (result.pool_complete or not result.pool)
    return f"{seconds:.2f} s" if is_done else f"{result.objective}, bound {result.bound:.6g}"


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--only", default="", help="a part of the name of the problems to run")
    arguments = parser.parse_args()
    data, limit = arguments.data, arguments.time_limit
    nug12 = qm.read(data / "qaplib/nug12.dat")
    makers = {
        "knapsack, 30 items": lambda: knapsack(30),
        "knapsack, 50 items": lambda: knapsack(50),
        "assignment, 15 x 15": lambda: assignment(15),
        "assignment, 20 x 20": lambda: assignment(20),
        "10 of 50 features": lambda: features(50, 10),
        "10 of 32 assets": lambda: assets(32, 10),
        "15 of 60 assets": lambda: assets(60, 15),
        "tour of 10 cities": lambda: tour(10),
        "nug12": lambda: qap(nug12, 578),
    }
    harness.print_header("problem", "least penalty", *LEVELS)
    for name, make in makers.items():
        if arguments.only in name:
            made = make()
            least = least_sufficient(made, limit)
            penalties = (least, 2 * least, 10 * least, 1e9)
            cells = (timed(made.qubo(penalty), limit, made.optimum) for penalty in penalties)
            harness.print_row(name, f"{least:.3g}", *cells)

    def partition(size):
        numbers = np.random.default_rng(size).integers(1, 10**6, size)
        return qm.Ising(None, np.outer(numbers, numbers))

    others = {
        "partition of 30 numbers": (partition(30), {}),
        "partition of 50 numbers": (partition(50), {}),
        "nug12 as a QAP": (nug12, {}),
        "nug12 by `to_qubo()`": (nug12.to_qubo(), {}),
        **{path.name: (qm.read(path), {}) for path in sorted(data.glob("qoblib_qubo/*"))},
        "every optimum of g05_60.0": (
            qm.read(data / "biqmac_rudy/g05_60.0", format="rudy"),
            {"solutions": "optimal"},
        ),
        "the 100 best of be100.1": (
            qm.read(data / "biqmac_qubo/be100.1.sparse"),
            {"solutions": 100},
        ),
    }
    harness.print_header("problem", "proof")
    for name, (problem, options) in others.items():
        if arguments.only in name:
            harness.print_row(name, timed(problem, limit, **options))


if __name__ == "__main__":
    main()
