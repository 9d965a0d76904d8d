"""The searches on bitsets as a tree. A domain is a partial assignment of the vertices."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Self

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Indices, Mask
from qubo_mip.core.run import Run
from qubo_mip.graphs.independent_set import HeavySetSearch
from qubo_mip.graphs.large_sets import LargeSetSearch
from qubo_mip.search.descent import DescentBound
from qubo_mip.search.nodes import Node
from qubo_mip.search.record import Cost, ScaledRecord
from qubo_mip.search.resuming import saved_tree
from qubo_mip.search.tree import Tree

_NAME = "stable sets"


class SetRecord(ScaledRecord[Bits]):
    """A stable set costs minus its weight, and the empty one is known from the start."""

    def __init__(
        self,
        adjacent: Mask,
        weights: Indices,
        run: Run,
        found: Callable[[Bits], None] | None = None,
    ) -> None:
        super().__init__(run, 1, None, reports=False)
        self.adjacent, self.weights, self._found = adjacent, weights, found
        self.lower_primal_bound(0)

    def cost(self, point: Bits) -> int:
        return -int(self.weights @ point)

    def admits(self, point: Bits) -> bool:
        return not self.adjacent[point == 1][:, point == 1].any()

    def replica(self) -> Callable[[Run], "SetRecord"]:
        return partial(SetRecord, self.adjacent, self.weights)

    def _keep(self, point: Bits, cost: Cost) -> None:
        super()._keep(point, cost)
        if self._found is not None:
            self._found(point)


class BitsetBound(DescentBound):
    _record: SetRecord

    def tree(self) -> Tree:
        record = self._record
        start = saved_tree(record, _NAME) or Node(np.full(len(record.weights), FREE, np.int8))
        return Tree(record, self, start, record.run, None, _NAME)

    def limit(self) -> int:
        return int(self._record.primal_bound) - 1

    def descent(self, limit: int) -> "_Descent":
        adjacent, weights = self._record.adjacent, self._record.weights
        if (weights == 1).all():
            return _Descent(LargeSetSearch(adjacent, -limit), limit)
        return _Descent(HeavySetSearch(adjacent, weights, -limit, may_rise=True), limit)

    def state(self) -> None:
        return None

    @classmethod
    def restored(cls, record: SetRecord, state: Any) -> Self:
        return cls(record)


class _Descent:
    """It turns a limit on the cost into a need of weight."""

    def __init__(self, search: HeavySetSearch | LargeSetSearch, limit: int) -> None:
        self._search, self._limit, self.nodes = search, limit, 0

    @property
    def finished(self) -> bool:
        return self._search.finished

    def advance(self) -> Bits | None:
        x = self._search.advance()
        self.nodes, self._search.nodes = self.nodes + self._search.nodes, 0
        return x

    def tighten(self, limit: int) -> None:
        self._search.raise_need(self._limit - limit)
        self._limit = limit

    def move_to(self, domain: Bits) -> None:
        self._search.move_to(domain)

    def remainder(self) -> Sequence[Bits]:
        return self._search.remainder()
