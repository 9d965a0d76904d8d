"""One-pass heuristics (Tavares 6.1.2): fix the variable that a rule is surest of, and repeat."""

import math

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.qubo.baselines.tournament import Tournament, enter, tournament
from qubo_mip.qubo.heuristics.landscape import Landscape

_RULES = ("rounding", "rounding-plus", "bhla", "uniform", "normal")
_ROUNDING, _ROUNDING_PLUS, _HOMOGENEOUS, _UNIFORM, _NORMAL = range(5)
_CERTAIN = 2.0**45


def one_pass(landscape: Landscape, rule: str, point: Floats) -> Bits:
    """Only the rounding rules start at the point; the others look from the centre."""
    if not rule.startswith("rounding"):
        point = np.full(landscape.size, 0.5)
    pairs, linear = landscape.pairs, landscape.linear
    slope = linear + pairs @ point
    low, high = (linear + part.sum(axis=1) for part in (pairs.minimum(0), pairs.maximum(0)))
    state = np.array([point, slope, low, high, pairs.power(2).sum(axis=1)])
    # The best linear approximation has the slopes of the centre (Theorem 6.5).
    kind = _ROUNDING if rule == "bla" else _RULES.index(rule)
    return _fix_all(*landscape.rows, state, kind, tournament(landscape.size))


@kernel
def _fix_all(
    start: Indices, neighbour: Indices, weight: Floats, state: Floats, rule: int, tree: Tournament
) -> Bits:
    """Pool 0 holds the variables that lean to 0, and pool 1 those that lean to 1."""
    point, slope, low, high, squares = state[0], state[1], state[2], state[3], state[4]
    x, pair_sum = np.full(len(point), FREE, np.int8), weight.sum() / 2
    for i in range(len(x)):
        _score(tree, state, rule, i)
    for free in range(len(x), 0, -1):
        shift = pair_sum / (2 * (free + 1)) if rule == _HOMOGENEOUS else 0.0
        to_zero, to_one = tree.score[2] - shift, tree.score[3] + shift
        bit = to_one > to_zero or (to_one == to_zero and tree.winner[3] <= tree.winner[2])
        i = tree.winner[2 + bit]
        x[i] = bit
        enter(tree, 0, i, -np.inf)
        enter(tree, 1, i, -np.inf)
        for entry in range(start[i], start[i + 1]):
            j, c = neighbour[entry], weight[entry]
            if x[j] == FREE:
                slope[j] += (bit - point[i]) * c
                low[j] += bit * c - min(c, 0)
                high[j] += bit * c - max(c, 0)
                squares[j] -= c * c
                pair_sum -= c
                _score(tree, state, rule, j)
    return x


@kernel
def _score(tree: Tournament, state: Floats, rule: int, i: int) -> None:
    point, slope, low, high = state[0, i], state[1, i], state[2, i], state[3, i]
    if rule == _HOMOGENEOUS:
        enter(tree, 0, i, slope)
        enter(tree, 1, i, -slope)
        return
    bit, certain = int(slope <= 0), not low < 0 < high
    if rule == _UNIFORM:
        score = _CERTAIN + abs(slope) if certain else abs(slope) / (high - low)
    elif rule == _NORMAL:
        squares = state[4, i]
        score = abs(slope) / math.sqrt(squares) if squares > 0 else _CERTAIN + abs(slope)
    else:
        score = _CERTAIN if certain and rule == _ROUNDING_PLUS else (point - bit) * slope
    enter(tree, bit, i, score)
    enter(tree, 1 - bit, i, -np.inf)
