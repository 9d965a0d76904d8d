"""The pool of a tree, an assignment or a knapsack, under any of the three objectives."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.bottleneck import listing as bottleneck_listing
from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.conflicts import listing as conflict_listing
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import InputError
from qubo_mip.core.run import Run
from qubo_mip.pools.filling import Lister, Offer
from qubo_mip.quadratic import listing as quadratic_listing
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.search.pool import Pool
from qubo_mip.structures.operations import exchanges
from qubo_mip.structures.problem import StructureData

_MOST_MOVES = 400
_MOST_ELEMENTS = 1_000_000


class StructureLister(Lister):
    def __init__(self, problem: StructureData, best: Bits, offer: Offer, pool: Pool) -> None:
        super().__init__(best, offer, pool)
        self._problem = problem

    @cached_property
    def _shape(self) -> Any:
        return self._problem.structure.shape()

    def neighbours(self, x: Bits) -> Iterator[Bits]:
        return exchanged(self._shape, x) if 0 < len(x) <= _MOST_ELEMENTS else iter(())

    def list_all(self, run: Run) -> bool:
        problem = self._problem
        if isinstance(problem, ConflictData):
            return conflict_listing.list_solutions(problem, self.collector, run)
        if isinstance(problem, QuadraticData):
            return quadratic_listing.list_solutions(problem, self.collector, run)
        assert isinstance(problem, BottleneckData)
        try:
            return bottleneck_listing.list_solutions(problem, self.best, self.collector, run)
        except InputError:  # too many pairs to list as conflicts
            return False


def exchanged(shape: Any, x: Bits) -> Iterator[Bits]:
    """The points of the structure that are one exchange away, or a sample of them."""
    moves = np.empty((_MOST_MOVES, 4), np.int64)
    offset = int(np.flatnonzero(x).sum() ** 2 % len(x))
    for move in moves[: exchanges(shape, x, offset, moves)]:
        y = np.append(x, np.int8(0))  # the last place is for an unused part of the move
        y[move] = 1, 1, 0, 0
        yield y[:-1]
