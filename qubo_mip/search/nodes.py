"""What passes between a tree and the bound on its nodes. It is plain data, to be stored or sent."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from numpy.typing import NDArray

Domain = NDArray[Any]
"""What the variables may still be: for 0-1 variables, a partial assignment."""


class Node(NamedTuple):
    domain: Domain
    bound: float = -math.inf
    warm_start: Any = None
    """Arrays and numbers for the node bound, perhaps shared with the siblings."""


class Verdict(NamedTuple):
    """It need only hold for the solutions below the cutoff."""

    bound: float
    children: Sequence[Node] = ()
    """Together they hold those solutions; the most promising comes first. With none and a bound
    below the cutoff, the node cannot be decided."""
    further_nodes: int = 0
    """Those that the node bound has searched by itself."""


EXHAUSTED = Verdict(math.inf)
"""Any solution of the node that beats the incumbent has been offered."""


class NodeBound(Protocol):
    """It reads the cutoff from a record, and offers its solutions there. Threads may share it."""

    margin: float
    """How far rounding alone can keep a bound from the cutoff."""

    def __call__(self, node: Node) -> Verdict: ...


class PortableBound(NodeBound, Protocol):
    """It can be made again: from a checkpoint, or on a worker."""

    def state(self) -> Any:
        """All that it needs beside its record, and what it has learnt. Any thread may ask."""

    @classmethod
    def restored(cls, record: Any, state: Any) -> NodeBound: ...


def split(partial: Domain, variable: int, first: int, warm_start: Any = None) -> list[Node]:
    """The two children of a 0-1 variable, beginning with this value."""
    children = [partial.copy(), partial.copy()]
    children[0][variable], children[1][variable] = first, 1 - first
    return [Node(child, warm_start=warm_start) for child in children]
