"""Triangle, pentagonal and heptagonal inequalities on a matrix X = s s' of spins.

An odd number of spins, each with a sign b_i, cannot sum to zero, so b'Xb >= 1. A cut is a row of
WIDTH entries b_i (i + 1), sorted by i, with zeros behind them.
"""

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, Mask
from qubo_mip.core.kernels import kernel
from qubo_mip.mip.program import Rows

WIDTH = 7
_LEAST_VIOLATION = 0.02
_TRIPLES_PER_CALL = 30_000_000


def no_cuts() -> Indices:
    return np.zeros((0, WIDTH), np.int64)


def violated_cuts(
    X: Floats, known: Indices, count: int, random: np.random.Generator, larger: bool
) -> Indices:
    """About `count` new triangles and perhaps as many larger cuts grown from the known ones."""
    size = len(X)
    roots = random.permutation(size)[: max(1, _TRIPLES_PER_CALL // size**2)]
    batches = [_worst_triangles(X, roots)]
    if larger and len(known) and size >= WIDTH:
        batches.append(_grown_cuts(X, known[random.integers(len(known), size=3 * count)]))
    hashing = random.integers(2**40, size=WIDTH)
    chosen = []
    for cuts, violation in batches:
        violated = np.flatnonzero(violation > _LEAST_VIOLATION)
        cuts = canonical(cuts[violated[np.argsort(-violation[violated])[: 4 * count]]])
        _, first_seen = np.unique(np.append(known @ hashing, cuts @ hashing), return_index=True)
        chosen.append(cuts[np.sort(first_seen[first_seen >= len(known)] - len(known))[:count]])
    return np.concatenate(chosen)


def canonical(cuts: Indices) -> Indices:
    """Sort each cut by spin, and make its first sign positive."""
    order = np.argsort(np.where(cuts == 0, 2**62, np.abs(cuts)), axis=1)
    cuts = np.take_along_axis(cuts, order, axis=1)
    return np.asarray(cuts * np.sign(cuts[:, :1]))


@kernel
def _worst_triangles(X: Floats, roots: Indices) -> tuple[Indices, Floats]:
    """For each pair (i, j) with i among the roots, its most violated triangle with a later k."""
    size = len(X)
    cuts = np.zeros((len(roots) * size, WIDTH), np.int64)
    violation = np.zeros(len(cuts))
    for turn in range(len(roots)):
        i = roots[turn]
        for j in range(i + 1, size):
            found = turn * size + j
            for k in range(j + 1, size):
                for sign in (1, -1):
                    pull = X[i, k] + sign * X[j, k]
                    excess = 2 * (abs(pull) - sign * X[i, j] - 1)
                    if excess > violation[found]:
                        violation[found] = excess
                        cuts[found, 0], cuts[found, 1] = i + 1, sign * (j + 1)
                        cuts[found, 2] = -(k + 1) if pull > 0 else k + 1
    return cuts, violation


@kernel
def _grown_cuts(X: Floats, cuts: Indices) -> tuple[Indices, Floats]:
    """Add two spins to each cut where there is room, then exchange spins while b'Xb falls."""
    size = len(X)
    violation = np.empty(len(cuts))
    pull = np.empty(size)  # X b
    inside = np.zeros(size, np.bool_)
    for index in range(len(cuts)):
        cut, length = cuts[index], 0
        for j in range(size):
            pull[j], inside[j] = 0.0, False
        while length < WIDTH and cut[length] != 0:
            _add_spin(X, cut[length], 1, pull, inside)
            length += 1
        place, unchanged = length % WIDTH, 0
        length = min(length + 2, WIDTH)
        for _ in range(4 * length):
            old = cut[place]
            if old != 0:
                _add_spin(X, old, -1, pull, inside)
            best, strongest = 0, -1.0
            for j in range(size):
                if abs(pull[j]) > strongest and not inside[j]:
                    best, strongest = j, abs(pull[j])
            cut[place] = -(best + 1) if pull[best] > 0 else best + 1
            _add_spin(X, cut[place], 1, pull, inside)
            unchanged = unchanged + 1 if cut[place] == old else 0
            place = (place + 1) % length
            if unchanged == length - 1:
                break
        violation[index] = 1.0
        for place in range(length):
            violation[index] -= np.sign(cut[place]) * pull[abs(cut[place]) - 1]
    return cuts, violation


@kernel
def _add_spin(X: Floats, entry: int, times: int, pull: Floats, inside: Mask) -> None:
    spin, factor = abs(entry) - 1, times if entry > 0 else -times
    inside[spin] = times > 0
    for j in range(len(pull)):
        pull[j] += factor * X[spin, j]


def as_rows(cuts: Indices, size: int) -> Rows:
    """Over the flattened X: -sum b_i b_j X_ij <= (k - 1) / 2 for i < j, with k spins in the cut."""
    spins = np.count_nonzero(cuts, axis=1)
    start = np.append(0, np.cumsum(spins * (spins - 1) // 2))
    return Rows.at_most(start, *_entries(cuts, size, start[-1]), (spins - 1) / 2, size * size)


@kernel
def _entries(cuts: Indices, size: int, count: int) -> tuple[Indices, Floats]:
    columns, values, filled = np.empty(count, np.int64), np.empty(count), 0
    for index in range(len(cuts)):
        for later in range(1, WIDTH):
            v = cuts[index, later]
            for earlier in range(later if v else 0):
                u = cuts[index, earlier]
                columns[filled] = (abs(u) - 1) * size + abs(v) - 1
                values[filled] = -1.0 if u * v > 0 else 1.0
                filled += 1
    return columns, values
