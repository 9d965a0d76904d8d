"""Squares of rows that count: one-hot, at most one, or exactly k.

Each puts the same strong coupling on all its pairs, and so is a clique among those. Rows may
overlap, as in an assignment.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, Mask
from qubo_mip.graphs.adjacency import adjacency
from qubo_mip.recognition.penalties.couplings import Couplings

_SHORTEST, _LONG = 3, 5
_MOST_ROWS_OF_A_VARIABLE = 6
_FAILURES_AT_FIRST, _FAILURES_PER_CLIQUE = 60, 60
_LEAST_SHARE_OF_A_MODE = 0.05


class Clique(NamedTuple):
    variables: Indices
    coupling: int
    """The usual one of its pairs, as a whole coefficient."""
    spread: float
    """How far the middle half of its pairs are from that, as a share of it."""


def strong_cliques(couplings: Couplings) -> list[Clique]:
    for is_strong in _strong_pairs(couplings.quadratic):
        f = couplings.f
        if found := _Graph(f.size, f.first[is_strong], f.second[is_strong]).cliques():
            return [_with_coupling(couplings, np.array(sorted(own))) for own in found]
    return []


def _strong_pairs(q: Floats) -> Iterator[Mask]:
    """Guesses: those that stand out from the rest, and those with the value that weighs most."""
    values, counts = np.unique(q[q > 0], return_counts=True)
    if counts.sum() < _SHORTEST:
        return
    mass = values * counts
    typical = values[np.searchsorted(np.cumsum(mass), mass.sum() / 2)]

    def count_between(low: float, high: float) -> int:
        return int(counts[(low * typical <= values) & (values <= high * typical)].sum())

    band = count_between(0.7, np.inf)
    stands_out = count_between(0.25, 0.7) <= 0.05 * band
    is_narrow = stands_out and count_between(0.85, 1.15) >= 0.9 * band
    if is_narrow:
        yield q >= 0.7 * typical
    repeated = mass * (counts >= _SHORTEST)
    if repeated.max() >= _LEAST_SHARE_OF_A_MODE * mass.sum():
        multiple = q / values[repeated.argmax()]  # a pair may lie in several rows
        yield np.abs(multiple - np.clip(np.rint(multiple), 1, 3)) <= 1e-12
    if stands_out and not is_narrow:
        yield q >= 0.7 * typical


def _with_coupling(couplings: Couplings, variables: Indices) -> Clique:
    i, j = np.triu_indices(len(variables), 1)
    values = couplings.between(variables[i], variables[j])
    order = np.argsort(values)
    low, middle, high = (order[(len(order) - 1) * quarter // 4] for quarter in (1, 2, 3))
    coupling = couplings.of_pair(variables[i[middle]], variables[j[middle]])
    spread = 0.0 if values[low] == values[middle] else (values[high] - values[low]) / values[middle]
    return Clique(variables, coupling, float(spread))


class _Graph:
    def __init__(self, size: int, first: Indices, second: Indices) -> None:
        self._start, self._neighbour, _ = adjacency(size, first, second)
        self._sets: dict[int, set[int]] = {}

    def _around(self, v: int) -> set[int]:
        if v not in self._sets:
            self._sets[v] = set(self._neighbour[self._start[v] : self._start[v + 1]].tolist())
        return self._sets[v]

    def cliques(self) -> list[set[int]]:
        """None at all if the graph does not look as if it were made of a few."""
        found: list[set[int]] = []
        cliques_of: defaultdict[int, list[set[int]]] = defaultdict(list)
        failures = 0
        for u in np.flatnonzero(np.diff(self._start) >= _SHORTEST - 1).tolist():
            for v in sorted(self._around(u)):
                if v < u or any(v in own for own in cliques_of[u]):
                    continue
                clique = self._clique_at(u, v)
                failures += clique is None
                if failures > _FAILURES_AT_FIRST + _FAILURES_PER_CLIQUE * len(found):
                    return []
                if clique is not None:
                    found.append(clique)
                    for member in clique:
                        cliques_of[member].append(clique)
                        if len(cliques_of[member]) > _MOST_ROWS_OF_A_VARIABLE:
                            return []
        return found

    def _clique_at(self, u: int, v: int) -> set[int] | None:
        """It must take most of the common neighbours, or it is just one of many in a dense spot."""
        common = self._around(u) & self._around(v)
        clique, candidates = {u, v}, set(common)
        for w in sorted(common, key=lambda w: (-len(self._around(w) & common), w)):
            if w in candidates:
                clique.add(w)
                candidates &= self._around(w)
        share = 0.5 if len(clique) >= _LONG else 1
        if len(clique) < _SHORTEST or len(clique) - 2 < share * len(common):
            return None
        # The rest of the objective, or a slip, may have spoilt a few pairs.
        for w in sorted((self._around(u) | self._around(v)) - clique):
            missing = len(clique) - len(self._around(w) & clique)
            if len(clique) > _SHORTEST and missing <= max(1, len(clique) // 6):
                clique.add(w)
        return clique
