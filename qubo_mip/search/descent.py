"""A depth-first search in a kernel as a node bound: what it has not reached become the children."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Protocol

from qubo_mip.core.arrays import Bits
from qubo_mip.search.nodes import Domain, Node, Verdict
from qubo_mip.search.record import ScaledRecord

SLICES_PER_CALL = 5
_SHARE_OF_A_LAST_SLICE = 0.1


class Descent(Protocol):
    """A search for the solutions that cost at most some limit."""

    nodes: int

    @property
    def finished(self) -> bool: ...

    def advance(self) -> Bits | None:
        """Search for one slice, which is some hundredths of a second, or until a solution."""

    def tighten(self, limit: Any, /) -> None:
        """Go on with a lower limit."""

    def move_to(self, domain: Domain) -> None:
        """Begin anew, within the domain."""

    def remainder(self) -> Sequence[Domain]:
        """What is still to be searched, the deepest first."""


class DescentBound(ABC):
    margin = 0.0

    def __init__(self, record: ScaledRecord[Bits]) -> None:
        self._record = record
        self._idle: list[tuple[Descent, Any]] = []
        """Each with its limit. There come to be as many as threads."""
        self.slices = 0.0

    @abstractmethod
    def limit(self) -> Any:
        """The highest cost that beats the incumbent."""

    @abstractmethod
    def descent(self, limit: Any) -> Descent: ...

    def after(self, slices: float) -> Callable[[], bool]:
        """The condition that so many more slices have been searched."""
        last = self.slices + slices
        return lambda: self.slices >= last

    def __call__(self, node: Node) -> Verdict:
        record, slices = self._record, 0
        try:
            descent, limit = self._idle.pop()
        except IndexError:
            descent = self.descent(limit := self.limit())
        descent.move_to(node.domain)
        while True:
            if self.limit() < limit:
                descent.tighten(limit := self.limit())
            if descent.finished or slices == SLICES_PER_CALL or record.run.stop or record.done:
                break
            if (x := descent.advance()) is not None:
                record.offer(x)
            elif not descent.finished:
                slices += 1
        children = [] if descent.finished else [Node(own) for own in descent.remainder()]
        nodes, descent.nodes = descent.nodes, 0
        self._idle.append((descent, limit))
        self.slices += slices + _SHARE_OF_A_LAST_SLICE
        return Verdict(-math.inf if children else math.inf, children, nodes - 1)
