"""The circuits of a posiform's implication graph that pass a literal and its complement."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from qubo_mip.core.arrays import Bits, Floats, Indices, Mask
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.graphs.two_sat import satisfy
from qubo_mip.mip.program import Rows
from qubo_mip.qubo.presolve.roof import Posiform

_MOST_ROOTS = 100
_LENGTH_PER_ARC = 1e-6


class ImplicationGraph:
    """A term u v that is not paid means u -> not v and v -> not u. The constant 0 implies 1."""

    def __init__(self, size: int, posiform: Posiform) -> None:
        self._true, self._left, self._right = 2 * size, posiform.left, posiform.right
        self._random = np.random.default_rng(0)

    def solution(self, unpaid: Mask) -> Bits | None:
        """A point at which all these terms vanish."""
        left, right = (
            np.append(side[unpaid] ^ 1, self._true) for side in (self._left, self._right)
        )
        values = satisfy(self._true // 2 + 1, left, right)
        return None if values is None else values[:-1].astype(np.int8)

    def contradictory_components(self, unpaid: Mask) -> list[Mask]:
        """The terms of each strong component that holds a literal and its complement."""
        component = self._components(self._graph(unpaid, np.ones(len(unpaid)))[0])
        at_left = component[self._left]
        inside = unpaid & (at_left >= 0) & (at_left == component[self._right])
        return [inside & (at_left == number) for number in np.unique(at_left[inside])]

    def circuits(self, unpaid: Mask, length: Floats, limit: float = np.inf) -> Rows:
        """The shortest through some literals, as rows that ask for one of their terms."""
        graph, term_of = self._graph(unpaid, length + _LENGTH_PER_ARC)
        contradictory = np.flatnonzero(self._components(graph)[::2] >= 0)
        found = set()
        for variable in self._random.permutation(contradictory)[:_MOST_ROOTS].tolist():
            halt_if_stopped()
            ends = [2 * variable, 2 * variable + 1]
            distance, before = dijkstra(graph, indices=ends, return_predecessors=True, limit=limit)
            if np.isfinite(distance[[0, 1], ends[::-1]]).all():
                arcs = _path(before[0], ends[1]) + _path(before[1], ends[0])
                found.add(
                    tuple(sorted(set(term_of[*np.transpose(arcs)].tolist()) - {len(unpaid) + 1}))
                )
        terms = sorted(found)
        start = np.cumsum([0, *map(len, terms)])
        columns = np.array([term - 1 for circuit in terms for term in circuit], np.int64)
        return Rows.at_most(start, columns, -np.ones(len(columns)), -1, len(unpaid))

    def _graph(self, unpaid: Mask, length: Floats) -> tuple[csr_array, csr_array]:
        """The lengths of the arcs, and their terms counted from 1. No two terms share an arc."""
        terms, true = np.flatnonzero(unpaid), self._true
        left, right = self._left[terms], self._right[terms]
        arcs = (
            np.concatenate([left, right, [true + 1]]),
            np.concatenate([right, left, [true + 1]]) ^ 1,
        )
        term = np.concatenate([terms, terms, [len(unpaid)]])
        lengths = np.append(length, _LENGTH_PER_ARC)[term]
        shape = true + 2, true + 2
        return csr_array((lengths, arcs), shape=shape), csr_array((term + 1, arcs), shape=shape)

    @staticmethod
    def _components(graph: csr_array) -> Indices:
        """Each literal's strong component, or -1 if its complement lies in another."""
        component = connected_components(graph, connection="strong")[1]
        return np.where(np.repeat(component[::2] == component[1::2], 2), component, -1)


def _path(before: Indices, node: int) -> list[tuple[int, int]]:
    arcs = []
    while before[node] >= 0:
        arcs.append((int(before[node]), node))
        node = arcs[-1][0]
    return arcs
