"""The nodes that are not yet settled, wherever they are."""

import math
from collections.abc import Sequence
from typing import Any

from qubo_mip.search.nodes import Node, Verdict
from qubo_mip.search.open_nodes import OpenNodes
from qubo_mip.search.record import ScaledRecord


class Frontier:
    """A node waits, is set aside as a near tie, or is in work on a thread or a worker."""

    def __init__(self, record: ScaledRecord[Any], room: int, margin: float) -> None:
        self._record, self.margin = record, margin
        self.waiting, self.near_ties = OpenNodes(room), OpenNodes(room)
        self.in_work: dict[int, Node] = {}
        self.undecided = math.inf
        """The lowest bound of a node that could be neither pruned nor split."""
        self.searched, self.budget = 0, math.inf
        """The nodes that have been bounded, and how many may be."""

    def __len__(self) -> int:
        return len(self.waiting) + len(self.near_ties) + len(self.in_work)

    @property
    def bound(self) -> float:
        in_work = (node.bound for node in self.in_work.values())
        return min(self.waiting.bound, self.near_ties.bound, self.undecided, *in_work)

    def nodes(self) -> list[Node]:
        """In the order in which they would be taken."""
        return [*self.in_work.values(), *self.waiting, *self.near_ties]

    def add(self, nodes: Sequence[Node]) -> None:
        record = self._record
        self.waiting.add(nodes, math.inf if record.incumbent is None else record.cutoff)

    def take(self) -> Node | None:
        """The next node that the cutoff does not prune. It is then in work."""
        while self.waiting and self.searched < self.budget:
            node, cutoff = self.waiting.take(), self._record.cutoff
            if node.bound < cutoff - self.margin:
                self.in_work[id(node)] = node
                return node
            if node.bound < cutoff:
                self.near_ties.add([node], math.inf)
        return None

    def settle(self, node: Node, verdict: Verdict, is_cut_short: bool) -> None:
        record, bound = self._record, max(node.bound, verdict.bound)
        if bound >= record.cutoff:
            self.replace([node], [])
        elif verdict.children:
            children = [Node(part, max(own, bound), warm) for part, own, warm in verdict.children]
            self.replace([node], children)
        elif is_cut_short:
            self.replace([node], [node._replace(bound=bound)])
            return
        else:
            self.undecided = min(self.undecided, bound)
            self.replace([node], [])
        self.searched += 1
        record.nodes += 1 + verdict.further_nodes

    def replace(self, in_work: Sequence[Node], left_open: Sequence[Node]) -> None:
        self.add(left_open)
        for node in in_work:
            del self.in_work[id(node)]

    def turn_to_near_ties(self) -> None:
        self.waiting, self.near_ties, self.margin = self.near_ties, self.waiting, 0.0
