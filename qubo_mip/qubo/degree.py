"""Rosenberg's reduction of a polynomial of any degree to a quadratic one (Tavares, Lemma 2.1)."""

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Bits, Indices, Integers, RowTuple
from qubo_mip.core.exact import compact
from qubo_mip.core.polynomial import Polynomial

Term = tuple[Sequence[int], int]
"""Literals, numbered as in `Polynomial.from_literals`, and their product's whole coefficient."""

Pairs = tuple[Indices, Indices, Integers]
"""Many terms of one or two literals, as (left, right, whole) of `Polynomial.from_literals`."""

NO_PAIRS: Pairs = (np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, np.int64))
_LONGEST_FOR_ALL_PAIRS = 8


@dataclass(frozen=True)
class Quadratized:
    polynomial: Polynomial
    """Its least value over the helper variables, which come last, is that of the original."""
    factors: list[tuple[int, int]]
    """The two literals whose product each helper stands for."""

    def helper_labels(self) -> list[Hashable]:
        return [("helper", k) for k in range(len(self.factors))]

    def extended(self, x: Bits) -> Bits:
        values = x.tolist()
        for u, v in self.factors:
            values.append((values[u // 2] ^ u % 2) & (values[v // 2] ^ v % 2))
        return np.array(values, np.int8)


def quadratize(
    size: int, terms: Iterable[Term], unit: Fraction, constant: Fraction, pairs: Pairs
) -> Quadratized:
    """While a term has over two literals, a helper y replaces the commonest pair u v."""
    short: list[Term] = []
    long: list[tuple[set[int], int]] = []
    for literals, weight in terms:
        own = set(literals)
        if len(own) <= 2:
            short.append((sorted(own), weight))
        elif weight and not any(u ^ 1 in own for u in own):
            long.append((own, weight))

    holders: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for k, (own, _) in enumerate(long):
        for pair in _pairs(own):
            holders[pair].append(k)
    heap = sorted((-len(held), pair) for pair, held in holders.items())
    factors: list[tuple[int, int]] = []
    while heap:
        count, (u, v) = heapq.heappop(heap)
        held = holders[u, v] = [
            k for k in holders[u, v] if len(long[k][0]) > 2 and {u, v} <= long[k][0]
        ]
        if len(held) < -count or not held:
            if held:
                heapq.heappush(heap, (-len(held), (u, v)))
            continue
        y, fresh = 2 * (size + len(factors)), set()
        factors.append((u, v))
        penalty = 1 + sum(abs(long[k][1]) for k in held)
        short += product_penalty(u, v, y, penalty)
        for k in held:
            own = long[k][0]
            own ^= {u, v, y}
            for other in sorted(own - {y})[-_LONGEST_FOR_ALL_PAIRS:]:
                holders[other, y].append(k)
                fresh.add((other, y))
        for pair in fresh:
            heapq.heappush(heap, (-len(holders[pair]), pair))

    true = 2 * (size + len(factors))
    short += [(sorted(own), weight) for own, weight in long]
    ends = np.array([(own[0], own[-1]) if own else (true, true) for own, _ in short], np.int64)
    weights = compact(np.array([weight for _, weight in short], object))
    left, right, whole = map(np.append, (*ends.reshape(-1, 2).T, weights), pairs)
    return Quadratized(
        Polynomial.from_literals(true // 2, left, right, compact(whole), unit, constant), factors
    )


def product_penalty(u: int, v: int, y: int, weight: int) -> list[Term]:
    """u v - 2 u y - 2 v y + 3 y is 0 if y = u v, and otherwise at least 1."""
    return [([u, v], weight), ([u, y], -2 * weight), ([v, y], -2 * weight), ([y], 3 * weight)]


def product_rows(u: int, v: int, y: int) -> list[RowTuple]:
    """The rows which say that y = u v."""
    return [not_all([y, u ^ 1]), not_all([y, v ^ 1]), not_all([y ^ 1, u, v])]


def not_all(literals: Sequence[int]) -> RowTuple:
    """The row which says that their product is 0."""
    own = sorted(set(literals))
    values = [1.0 - 2 * (u % 2) for u in own]
    return [u // 2 for u in own], values, -math.inf, values.count(1) - 1


def _pairs(literals: set[int]) -> Iterable[tuple[int, int]]:
    ordered = sorted(literals)
    if len(ordered) <= _LONGEST_FOR_ALL_PAIRS:
        return itertools.combinations(ordered, 2)
    return itertools.pairwise(ordered)
