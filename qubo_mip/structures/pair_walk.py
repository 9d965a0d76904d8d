"""Tabu search over a structure's exchanges, on a sum over the chosen pairs.

The sum is of the pair costs or, given a threshold, counts the pairs that cost more.
"""

import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import Run
from qubo_mip.structures.base import Shape
from qubo_mip.structures.operations import exchanges
from qubo_mip.structures.pair_costs import PairCosts

NO_THRESHOLD = np.inf
_MOST_MOVES = 100_000
_WORK_BETWEEN_CLOCK_READINGS = 3_000_000


class PairWalker:
    def __init__(self, shape: Shape, costs: PairCosts, run: Run) -> None:
        """The costs must be floats."""
        self._shape, self._costs, self._run = shape, costs, run
        self.random = np.random.default_rng(run.options.seed)
        self._moves = np.empty((_MOST_MOVES, 4), np.int64)

    def walk(self, x: Bits, work: int, tenure: int, threshold: float = NO_THRESHOLD) -> Bits:
        """Move x on in place, and return the best point seen. With no tenure, only descend."""
        best = x.copy()
        field = np.zeros(len(x) + 1)
        free_from = np.zeros(len(x) + 1, np.int64)
        _fill_field(self._costs, threshold, x, field)
        value = float(field[:-1] @ x + _own_total(self._costs, threshold, x)) / 2
        values, step = np.array([value, value]), 0
        while work > 0 and step >= 0 and not self._run.stop:
            allowed = min(work, _WORK_BETWEEN_CLOCK_READINGS)
            step = _walk(
                self._shape, self._costs, threshold, tenure, x, best, field, free_from, values,
                step, allowed, self._moves, self.random,
            )  # fmt: skip
            work -= allowed
        return best

    def shake(self, x: Bits, moves: int) -> None:
        """Make random moves."""
        for _ in range(moves):
            if self._run.stop:
                return
            count = exchanges(self._shape, x, int(self.random.integers(len(x) + 1)), self._moves)
            if count:
                move = self._moves[self.random.integers(count)]
                x[move[move >= 0]] ^= 1


@kernel
def _term(costs: PairCosts, threshold: float, e: int, f: int) -> float:
    """What the two elements add together, in both orders; for e = f, what it adds alone."""
    if e < 0 or f < 0:
        return 0.0
    i, k, j, m = costs.of_left[e], costs.of_left[f], costs.of_right[e], costs.of_right[f]
    forth, back = costs.left[i, k] * costs.right[j, m], costs.left[k, i] * costs.right[m, j]
    if threshold != NO_THRESHOLD:
        return 1.0 if max(forth, back) > threshold else 0.0
    return forth if e == f else forth + back


@kernel
def _own_total(costs: PairCosts, threshold: float, x: Bits) -> float:
    total = 0.0
    for e in range(len(x)):
        total += _term(costs, threshold, e, e) if x[e] else 0.0
    return total


@kernel
def _fill_field(costs: PairCosts, threshold: float, x: Bits, field: Floats) -> None:
    """Write what each element adds to the other chosen ones."""
    for e in range(len(x)):
        field[e] += _term(costs, threshold, e, e)
        if x[e]:
            _spread(costs, threshold, e, 1.0, field)


@kernel
def _spread(costs: PairCosts, threshold: float, e: int, sign: float, field: Floats) -> None:
    for f in range(len(field) - 1):
        if f != e:
            field[f] += sign * _term(costs, threshold, e, f)


@kernel
def _walk(
    shape: Shape,
    costs: PairCosts,
    threshold: float,
    tenure: int,
    x: Bits,
    best: Bits,
    field: Floats,
    free_from: Indices,
    values: Floats,
    step: int,
    work: int,
    moves: Indices,
    random: np.random.Generator,
) -> int:
    """`values` holds the present and the best sum. Return the next step, or -1 at the end."""
    while work > 0:
        if threshold != NO_THRESHOLD and values[1] == 0:
            return -1
        count = exchanges(shape, x, int(random.random() * len(x)), moves)
        chosen, least = -1, np.inf
        for k in range(count):
            a, b, c, d = moves[k, 0], moves[k, 1], moves[k, 2], moves[k, 3]
            change = field[a] + field[b] - field[c] - field[d]
            if threshold != NO_THRESHOLD and change - (1 if b < 0 else 4) >= least:
                continue
            change -= _term(costs, threshold, a, c)
            if b >= 0:
                change += _term(costs, threshold, a, b) + _term(costs, threshold, c, d)
                change -= _term(costs, threshold, a, d) + _term(costs, threshold, b, c)
                change -= _term(costs, threshold, b, d)
            resting = max(free_from[a], free_from[b], free_from[c], free_from[d]) > step
            if change < least and (not resting or values[0] + change < values[1]):
                chosen, least = k, change
        step, work = step + 1, work - count - len(x) - 50
        if tenure == 0 and least >= -1e-12 * abs(values[0]):
            return -1
        if chosen < 0:
            continue
        for e in moves[chosen]:
            if e >= 0:
                x[e] = 1 - x[e]
                _spread(costs, threshold, e, 2.0 * x[e] - 1, field)
                free_from[e] = step + int(random.random() * tenure * (0.2 if x[e] else 1.0) + 0.5)
        values[0] += least
        if values[0] < values[1]:
            values[1] = values[0]
            for e in range(len(x)):
                best[e] = x[e]
    return step
