"""The nodes that wait, and the order in which they are taken."""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence

from qubo_mip.search.nodes import Node

_DIVING_SHARE = 0.3
"""A dive goes on while its bound is within this share of the gap from the lowest one."""


class OpenNodes:
    """Best first, with dives. Beyond `room` nodes, subtrees are finished depth first."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._heap: list[tuple[float, int, Node]] = []
        self._stack: list[tuple[float, Node]] = []
        """Each node with the lowest bound from it downwards."""
        self._tickets = itertools.count(0, -1)

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    def __iter__(self) -> Iterator[Node]:
        """In the order in which they would be taken."""
        return (entry[-1] for entry in [*reversed(self._stack), *sorted(self._heap)])

    @property
    def bound(self) -> float:
        stacked = self._stack[-1][0] if self._stack else math.inf
        return min(stacked, self._heap[0][0]) if self._heap else stacked

    def take(self) -> Node:
        return self._stack.pop()[1] if self._stack else heapq.heappop(self._heap)[2]

    def add(self, siblings: Sequence[Node], cutoff: float) -> None:
        """The most promising comes first. Under an infinite cutoff, every dive goes on."""
        for node in reversed(siblings):
            dives = node is siblings[0] and self._is_promising(node, cutoff)
            if dives or len(self._heap) >= self._room:
                below = self._stack[-1][0] if self._stack else math.inf
                self._stack.append((min(node.bound, below), node))
            else:
                heapq.heappush(self._heap, (node.bound, next(self._tickets), node))

    def _is_promising(self, node: Node, cutoff: float) -> bool:
        lowest = self._heap[0][0] if self._heap else node.bound
        return node.bound <= lowest or node.bound - lowest <= _DIVING_SHARE * (cutoff - lowest)
