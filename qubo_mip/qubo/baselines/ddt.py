"""Devour, digest, tidy up (Boros, Hammer and Sun; Tavares 6.1.1).

Make the heaviest term vanish, draw the consequences, substitute them, and repeat.
"""

import heapq

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import halt_if_stopped


def ddt_on_biform(f: Polynomial) -> Bits:
    """A term of the bi-form vanishes when its two spins are equal, or opposite: contract it."""
    coupling: list[dict[int, int]] = [{} for _ in range(f.size + 1)]
    ends = [*f.first.tolist(), *range(f.size)], [*f.second.tolist(), *[f.size] * f.size]
    terms = list(zip(*ends, [*f.quadratic.tolist(), *f.fields().tolist()], strict=True))
    for u, v, weight in terms:
        coupling[u][v] = coupling[v][u] = weight
    heap, merges = sorted((-abs(weight), u, v) for u, v, weight in terms), []
    while heap:
        key, u, v = heapq.heappop(heap)
        if v not in coupling[u] or abs(coupling[u][v]) != -key:
            continue
        halt_if_stopped()
        u, v = sorted((u, v), key=lambda end: len(coupling[end]))
        sign = -1 if coupling[u].pop(v) > 0 else 1
        del coupling[v][u]
        merges.append((u, v, sign))
        for w, weight in coupling[u].items():
            del coupling[w][u]
            coupling[v][w] = coupling[w][v] = coupling[v].get(w, 0) + sign * weight
            heapq.heappush(heap, (-abs(coupling[v][w]), v, w))
        coupling[u] = {}
    spin = np.ones(f.size + 1, np.int8)
    for u, v, sign in reversed(merges):
        spin[u] = sign * spin[v]
    return (spin[:-1] == spin[-1]).astype(np.int8)


def ddt_on_posiform(f: Polynomial) -> Bits:
    return _Posiform(f).devour()


class _Posiform:
    """Terms by literals, and the implications of those that have been made to vanish."""

    def __init__(self, f: Polynomial) -> None:
        self._true = 2 * f.size
        literals = range(self._true + 2)
        self._weight: list[dict[int, int]] = [{} for _ in literals]
        self._implies: list[set[int]] = [set() for _ in literals]
        self._heap: list[tuple[int, int, int]] = []
        self._equal_to: dict[int, int] = {}
        for u, v, weight in zip(*(part.tolist() for part in f.as_literals()), strict=True):
            if weight < 0 and u != v:  # -u v = u (1 - v) - u
                self._add(u, v ^ 1, -weight)
                self._add(u ^ 1, u ^ 1, -weight)
            else:
                self._add(u ^ (weight < 0), v ^ (weight < 0), abs(weight))

    def devour(self) -> Bits:
        while self._heap:
            key, u, v = heapq.heappop(self._heap)
            if self._weight[u].get(v) == -key:
                halt_if_stopped()
                del self._weight[u][v], self._weight[v][u]
                self._forbid(u, v)
        for literal in range(0, self._true, 2):
            if self._current(literal) < self._true:
                self._forbid(self._current(literal), self._true)
        return np.array([self._current(u) == self._true for u in range(0, self._true, 2)], np.int8)

    def _add(self, u: int, v: int, weight: int) -> None:
        u, v = sorted((u, self._true if u == v else v))
        if v == self._true + 1 or u == self._true or u == v ^ 1:
            return
        if v == self._true:  # u + (1 - u) is constant
            weight += self._weight[u].pop(v, 0) - self._weight[u ^ 1].pop(v, 0)
            self._weight[v].pop(u, 0)
            self._weight[v].pop(u ^ 1, 0)
            u, weight = u ^ (weight < 0), abs(weight)
        if weight:
            self._weight[u][v] = self._weight[v][u] = self._weight[u].get(v, 0) + weight
            heapq.heappush(self._heap, (-self._weight[u][v], u, v))

    def _current(self, literal: int) -> int:
        while literal in self._equal_to:
            literal = self._equal_to[literal]
        return literal

    def _consequences(self, literal: int) -> set[int]:
        found, waiting = {literal}, [literal]
        while waiting:
            new = {self._current(v) for v in self._implies[waiting.pop()]} - found
            found |= new
            waiting += [v for v in new if v < self._true]
        return {v for v in found if v < self._true}

    def _forbid(self, u: int, v: int) -> None:
        """No literal is decided or equal to another beforehand, so this cannot contradict."""
        if v == self._true or u == self._true:
            for literal in self._consequences(min(u, v) ^ 1):
                self._substitute(literal, self._true)
            return
        without_u, without_v = self._consequences(u ^ 1), self._consequences(v ^ 1)
        self._implies[u].add(v ^ 1)
        self._implies[v].add(u ^ 1)
        for literal in without_u & without_v:
            self._substitute(literal, self._true)
        for literal in without_v - {u}:
            if literal ^ 1 in without_u:  # on a cycle through u
                self._substitute(literal, u)

    def _substitute(self, literal: int, by: int) -> None:
        literal, by = self._current(literal), self._current(by)
        if literal >= self._true or literal == by:
            return
        terms = []
        for old, new in ((literal, by), (literal ^ 1, by ^ 1)):
            self._equal_to[old] = new
            self._implies[new] |= self._implies[old]
            for other, weight in self._weight[old].items():
                del self._weight[other][old]
                terms.append((new, other, weight))
            self._weight[old] = {}
        for u, v, weight in terms:
            self._add(u, self._current(v), weight)
