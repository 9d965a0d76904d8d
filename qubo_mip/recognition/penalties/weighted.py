"""Squares of weighted rows, such as a knapsack with its slack bits.

A variable that occurs only in one square has the couplings 2 P a_p a_j. Two such *twins* have the
same neighbours and proportional couplings, and those give the weights a.
"""

import statistics
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, Integers
from qubo_mip.core.exact import without_common_factor
from qubo_mip.recognition.penalties.couplings import Couplings
from qubo_mip.recognition.penalties.squares import Square

_SHORTEST = 4
_MOST_NOISE, _LEAST_NOISE = 0.02, 2.0**-50
_LARGEST_WEIGHT = 2**44
"""Larger ones are the last digits of floats."""
_LARGEST_TARGET = 2**60
_MOST_ABSENT = 0.08
_SHORT, _LARGEST_IN_SHORT = 8, 1000
"""A short row with large weights may be an accident."""


def weighted_squares(couplings: Couplings) -> list[Square]:
    """Rows whose weights are all 1 are left to the search for cliques."""
    squares, degrees = list[Square](), couplings.f.degrees()
    is_taken = np.zeros(couplings.f.size, np.bool_)
    # Variables that lie in two rows can look like twins of a longer third, so short rows go first.
    for group in sorted(_with_equal_neighbours(couplings), key=lambda own: degrees[own[0]]):
        if not is_taken[group].any() and (square := _square_of(couplings, group)) is not None:
            squares.append(square)
            is_taken[square.variables] = True
    return squares


def _with_equal_neighbours(couplings: Couplings) -> Iterator[Indices]:
    """Groups of variables, each of which counts as its own neighbour too."""
    f = couplings.f
    mark = np.random.default_rng(0).integers(2**32, size=f.size).astype(np.float64)
    total = mark + np.bincount(f.first, mark[f.second], f.size)
    total += np.bincount(f.second, mark[f.first], f.size)
    candidates = np.flatnonzero(f.degrees() >= _SHORTEST - 1)
    candidates = candidates[np.argsort(total[candidates], kind="stable")]
    start = np.flatnonzero(np.diff(total[candidates], prepend=-1, append=-1))
    for k in np.flatnonzero(np.diff(start) > 1).tolist():
        yield candidates[start[k] : start[k + 1]]


def _square_of(couplings: Couplings, group: Indices) -> Square | None:
    start, neighbour, _ = couplings.adjacency
    variables = np.sort(np.append(neighbour[start[group[0]] : start[group[0] + 1]], group[0]))
    if not np.isin(group, variables).all():
        return None
    noise, pivot, twin = _best_twins(couplings, group, variables)
    if noise > _MOST_NOISE:
        return None
    weights = _weights(couplings, variables, pivot, twin, noise)
    if weights is None or (weights == 1).all():
        return None
    if len(variables) < _SHORT and np.abs(weights).max() > _LARGEST_IN_SHORT:
        return None

    is_other, own = variables != pivot, int(weights[variables == pivot][0])
    pairs = zip(
        couplings.exactly_between(pivot, variables[is_other]).tolist(),
        weights[is_other].tolist(),
        strict=True,
    )
    penalty = statistics.median_low(Fraction(whole, 2 * own * weight) for whole, weight in pairs)
    if penalty > _LARGEST_WEIGHT:
        penalty = Fraction(round(penalty))
    if penalty <= 0 or not _explains_pairs(couplings, variables, weights, pivot):
        return None
    linear, of_group = couplings.f.linear[group], weights[np.searchsorted(variables, group)]
    target = _twice_target(linear.tolist(), of_group.tolist(), penalty)
    if abs(target) > _LARGEST_TARGET:
        return None
    return Square(variables, weights, target, penalty * couplings.f.unit)


def _best_twins(couplings: Couplings, group: Indices, variables: Indices) -> tuple[float, int, int]:
    """Two variables, after how far their couplings are from proportional.

    A third of the columns gives the other variables a fingerprint. Any two avoid one of the thirds.
    """
    block = couplings.between(group[:, None], variables)
    mixing = np.random.default_rng(0).uniform(1, 2, (len(variables), 2))
    best = np.inf, 0, 0
    for third in range(3):
        is_used = np.arange(len(variables)) % 3 == third
        others = np.flatnonzero(~np.isin(group, variables[is_used]))
        sums = np.abs(block[np.ix_(others, is_used)]) @ mixing[is_used]
        if len(others) < 2 or not sums.all():
            continue
        prints = sums[:, 0] / sums[:, 1]
        order = np.argsort(prints)
        for k in np.argsort(np.diff(prints[order]))[:2].tolist():
            p, t = others[order[k : k + 2]]
            is_third = (variables != group[p]) & (variables != group[t])
            if block[[p, t]][:, is_third].all():
                ratios = block[p, is_third] / block[t, is_third]
                best = min(best, (np.ptp(ratios) / abs(ratios[0]), int(group[p]), int(group[t])))
    return best


def _weights(
    couplings: Couplings, variables: Indices, pivot: int, twin: int, noise: float
) -> Integers | None:
    """Whole and coprime, with a positive sum. The twin supplies the pivot's missing own entry."""
    third = int(variables[(variables != pivot) & (variables != twin)][0])
    column = couplings.exactly_between(pivot, variables).astype(object)
    own = column[variables == twin][0] * column[variables == third][0]
    column *= couplings.of_pair(twin, third)
    column[variables == pivot] = own
    weights: Integers | None = without_common_factor(column)[0]
    assert weights is not None
    if noise > 8 * _LEAST_NOISE or np.abs(weights).max() > _LARGEST_WEIGHT:
        largest = np.abs(column).max()
        weights = _nearly_whole((column / largest).astype(np.float64), 2 * noise + 4 * _LEAST_NOISE)
    return None if weights is None else weights if weights.sum() >= 0 else -weights


def _nearly_whole(numbers: Floats, error: float) -> Indices | None:
    """The least multiple that is whole within this relative error, if that can be told."""
    if np.abs(numbers).min() * _LARGEST_WEIGHT < 1:
        return None
    numbers = numbers / np.abs(numbers).min()
    while error * np.abs(numbers).max() < 0.25:
        misses = np.abs(numbers - np.rint(numbers)) > error * np.abs(numbers)
        if not misses.any():
            return np.rint(numbers).astype(np.int64)
        smallest, limit = Fraction(float(np.abs(numbers[misses]).min())), 2
        while abs(smallest.limit_denominator(limit) - smallest) > error * smallest:
            limit *= 2
        numbers = numbers * max(smallest.limit_denominator(limit).denominator, 2)
    return None


def _explains_pairs(
    couplings: Couplings, variables: Indices, weights: Integers, pivot: int
) -> bool:
    """Whether the other variables are coupled too, and less so once the square is taken away."""
    a = weights[variables != pivot].astype(np.float64)
    others, own = variables[variables != pivot], float(weights[variables == pivot][0])
    i, j = np.triu_indices(len(others), 1)
    given = couplings.between(others[i], others[j])
    explained = np.median(couplings.between(pivot, others) / (own * a)) * a[i] * a[j]
    is_lighter = np.abs(given - explained).sum() < np.abs(given).sum()
    return bool(is_lighter and (given == 0).sum() <= max(1, _MOST_ABSENT * len(given)))


def _twice_target(linear: list[int], weights: list[int], penalty: Fraction) -> int:
    """Each variable votes, as if it had no cost of its own. Slack bits agree."""
    votes = [a - whole / (penalty * a) for whole, a in zip(linear, weights, strict=True)]
    clear = Counter(round(vote) for vote in votes if abs(vote - round(vote)) < 0.001)
    for target, count in clear.most_common(1):
        if count > 1:
            return target
    return 2 * round(statistics.median(votes) / 2)
