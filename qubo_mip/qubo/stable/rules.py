"""The reductions of Tavares 10.1: Rules 1 to 6, the one-flow kernel and the struction.

Each is stated for weights, and for the stable set; a cover is its complement.
"""

import heapq
import itertools
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.exact import compact
from qubo_mip.core.garbage import collector_paused
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import adjacency
from qubo_mip.qubo.presolve.roof import roof_network
from qubo_mip.qubo.stable.graph import WeightedGraph

_LOW_DEGREE = 6
_HIGH_DEGREE = 60
"""The cheap rules run first on the low degrees; no rule looks at a vertex beyond the high one."""
_MOST_EDGES_OF_STRUCTION = 2000


class ShrinkingGraph:
    """The heaviest stable set of the original weighs `gained` more than that of what is left."""

    def __init__(self, graph: WeightedGraph) -> None:
        start, neighbour, _ = adjacency(graph.size, graph.first, graph.second)
        ends, listed = start.tolist(), neighbour.tolist()
        self.near = {v: set(listed[ends[v] : ends[v + 1]]) for v in range(graph.size)}
        self._weight: list[int] = graph.weight.tolist()
        self._original, self.gained = graph.size, 0
        self._steps: list[tuple[Any, ...]] = []
        self._waiting = set(self.near)
        self._centres: list[tuple[int, int, int]] = []

    def rest(self) -> tuple[Indices, WeightedGraph]:
        """The numbers of the remaining vertices, and their graph."""
        vertices = np.array(sorted(self.near), np.int64)
        edges = [(u, v) for u, near in self.near.items() for v in near if u < v]
        first, second = np.searchsorted(vertices, np.array(edges, np.int64).reshape(-1, 2).T)
        weight = compact(np.array([self._weight[v] for v in vertices.tolist()], object))
        return vertices, WeightedGraph(weight, first, second)

    def lift(self, vertices: Indices) -> Bits:
        """A stable set of the original from one of what is left."""
        chosen = set(vertices.tolist())
        for undo, *arguments in reversed(self._steps):
            undo(chosen, *arguments)
        x = np.zeros(self._original, np.int8)
        x[list(chosen)] = 1
        return x

    def reduce(self, run: Run, by_rules: bool = True) -> None:
        with collector_paused():
            while self.near and not run.stop:
                if by_rules:
                    self._apply_rules(run)
                size = len(self.near)
                self._by_flow(run)
                if len(self.near) == size:
                    break

    def grow(self, run: Run) -> bool:
        """The struction that adds the fewest vertices, then the rules. False if there is none."""
        while self._centres:
            *key, v = heapq.heappop(self._centres)
            if v in self.near and key == [self._growth(v), len(self.near[v])]:
                self._struction(v)
                self._apply_rules(run)
                return True
        return False

    def _growth(self, v: int) -> int | None:
        """How many vertices a struction at v would add; None if the weights around it differ."""
        near = self.near[v]
        if any(self._weight[u] != self._weight[v] for u in near):
            return None
        return sum(len(near - self.near[u]) - 1 for u in near) // 2 - len(near) - 1

    def _apply_rules(self, run: Run) -> None:
        near, later, turn = self.near, set[int](), 0
        while (self._waiting or later) and (turn % 256 or not run.stop):
            turn, is_first_look = turn + 1, bool(self._waiting)
            v = (self._waiting or later).pop()
            degree = len(near[v]) if v in near else _HIGH_DEGREE + 1
            if is_first_look:
                if degree > _LOW_DEGREE or not self._by_cheap_rule(v):
                    later.add(v)
            elif degree <= _HIGH_DEGREE and not self._by_cheap_rule(v):
                self._by_dear_rule(v)

    def _by_cheap_rule(self, v: int) -> bool:
        near, weight, own = self.near[v], self._weight, self._weight[v]
        if own <= 0:
            self._remove(v)
            return True
        if own >= sum(max(weight[u], 0) for u in near):
            self._transfer(v)
            return True
        dominating = [u for u in near if len(near - self.near[u]) == 1]
        if len(dominating) == len(near):
            self._transfer(v)
            return True
        lighter = [u for u in dominating if weight[u] <= own]
        for u in lighter:  # Rule 5: v can take the place of u
            self._remove(u)
        if not lighter and len(near) == 2 and all(weight[u] <= own for u in near):
            self._fold(v)
            return True
        return bool(lighter)

    def _by_dear_rule(self, v: int) -> None:
        near, weight, growth = self.near[v], self._weight, self._growth(v)
        edges = sum(len(self.near[u]) for u in near)
        if growth is not None and growth < 0 and edges <= _MOST_EDGES_OF_STRUCTION:
            self._struction(v)
            return
        if growth is not None:
            heapq.heappush(self._centres, (growth, len(near), v))
        for u in near:
            only_v = near - self.near[u] - {u}
            if not only_v or weight[u] > weight[v]:
                continue
            # The neighbours of u that v lacks, and that are joined to all that u lacks.
            linked = set.intersection(*(self.near[w] for w in only_v), self.near[u]) - near - {v}
            only_at_u = len(self.near[u]) - len(near) + len(only_v)
            if weight[u] == weight[v] and len(linked) == only_at_u:
                self._merge_magnet(v, u, only_v)
                return
            for w in linked:
                self._switch_edge(v, u, w)
            if linked:
                return

    def _by_flow(self, run: Run) -> None:
        """Nemhauser and Trotter's kernel."""
        vertices, graph = self.rest()
        partial, _ = roof_network(graph.polynomial(), run).persistencies()
        for v in vertices[partial == 0].tolist():
            self._remove(v)
        for v in vertices[partial == 1].tolist():
            self._transfer(v)

    def _remove(self, v: int) -> None:
        near = self.near.pop(v)
        for u in near:
            self.near[u].remove(v)
        self._waiting |= near

    def _transfer(self, v: int) -> None:
        """Rules 1 to 3: take v unless a neighbour is taken, which then has to pay for that."""
        near, own = tuple(self.near[v]), self._weight[v]
        self._steps.append((_undo_transfer, v, near))
        self._remove(v)
        self.gained += own
        for u in near:
            self._weight[u] -= own
            if self._weight[u] <= 0:
                self._remove(u)

    def _fold(self, v: int) -> None:
        """Rule 2: take v, or else both its neighbours, for which one of them then stands."""
        other, kept = sorted(self.near[v], key=lambda u: len(self.near[u]))
        self._steps.append((_undo_fold, v, kept, other))
        self.gained += self._weight[v]
        self._weight[kept] += self._weight[other] - self._weight[v]
        self._remove(v)
        self._join(kept, self.near[other])
        self._remove(other)

    def _merge_magnet(self, v: int, u: int, only_v: set[int]) -> None:
        """Rule 4: a stable set that avoids their common neighbours leaves room for v or for u."""
        self._steps.append((_undo_replacing, v, only_v, u))
        self._remove(u)
        for w in only_v:
            self._separate(v, w)

    def _switch_edge(self, v: int, u: int, w: int) -> None:
        """Rule 6: the edge u w can go, since v can take the place of u beside w."""
        self._steps.append((_undo_replacing, u, {w}, v))
        self._separate(u, w)

    def _struction(self, v: int) -> None:
        """Take v, or else its first chosen neighbour and a new vertex for each further one."""
        near = sorted(self.near[v], key=lambda u: -len(self.near[u]))
        own = self._weight[v]
        old = {u: set(self.near[u]) for u in near}
        pairs = [(a, b) for a, b in itertools.combinations(near, 2) if b not in old[a]]
        new = dict(enumerate(pairs, len(self._weight)))
        self._steps.append((_undo_struction, v, new))
        self.gained += own
        for u in (v, *near):
            self._remove(u)
        for w, (a, b) in new.items():
            self._weight.append(own)
            self.near[w] = set()
            rivals = {k for k, (c, d) in new.items() if k < w and (c != a or d in old[b])}
            self._join(w, rivals | (old[a] | old[b]) - {v, *near})

    def _join(self, v: int, others: set[int]) -> None:
        self.near[v] |= others
        for u in others:
            self.near[u].add(v)
        self._waiting |= others
        self._waiting.add(v)

    def _separate(self, u: int, v: int) -> None:
        self.near[u].remove(v)
        self.near[v].remove(u)
        self._waiting |= {u, v}


def _undo_transfer(chosen: set[int], v: int, near: tuple[int, ...]) -> None:
    if chosen.isdisjoint(near):
        chosen.add(v)


def _undo_fold(chosen: set[int], v: int, kept: int, other: int) -> None:
    chosen.add(other if kept in chosen else v)


def _undo_replacing(chosen: set[int], v: int, former_neighbours: set[int], substitute: int) -> None:
    if v in chosen and not chosen.isdisjoint(former_neighbours):
        chosen.remove(v)
        chosen.add(substitute)


def _undo_struction(chosen: set[int], v: int, new: dict[int, tuple[int, int]]) -> None:
    taken = [w for w in new if w in chosen]
    chosen.difference_update(taken)
    chosen.update([u for w in taken for u in new[w]] or [v])
