"""The record of a conflict problem, with what is left to decide."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.conflicts.propagation import propagate
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.compression import capped, compress
from qubo_mip.core.exact import normalised_unit, to_floats
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import Graph, induced
from qubo_mip.search.record import Cost
from qubo_mip.structures.operations import PENDING, relax, restrict
from qubo_mip.structures.record import NOISE, SumRecord


class Core(NamedTuple):
    """The free elements as a problem of their own, for the kernels."""

    shape: Any
    graph: Graph
    cost: Floats
    constant: float
    """The cost of the chosen elements."""
    fixed: Bits
    """The partial assignment of all elements that it came from."""

    def lift(self, values: Any) -> Bits:
        """The point whose free elements have these values."""
        x = self.fixed.copy()
        x[x == FREE] = values
        return x


class ConflictRecord(SumRecord):
    """`partial` and `graph` keep every solution that beats the incumbent."""

    def __init__(
        self, problem: ConflictData, run: Run, reports: bool = True, known: Bits | None = None
    ) -> None:
        """Given a `known` solution, which must be offered first, higher costs are capped."""
        super().__init__(problem, run, problem.tolerance, reports)
        whole = problem.whole if known is None else capped(problem.whole, problem.cost(known))
        self.problem, self._known, self._compression = problem, known, compress(whole)
        self.whole = self._compression.whole
        self.scale = normalised_unit(self.whole)
        self.costs = to_floats(self.whole, self.scale)
        self.noise = NOISE * float(np.abs(self.costs).sum())
        self.cutoff = float(np.maximum(self.costs, 0).sum()) + 1
        self.start_at(int(np.minimum(self.whole, 0).sum()))
        self.partial, self.graph = problem.partial.copy(), problem.graph
        self.nearest: Bits | None = None
        """The best solution, or else the point of the structure with the fewest violated pairs."""

    def replica(self) -> Callable[[Run], "ConflictRecord"]:
        return partial(ConflictRecord, self.problem, known=self._known)

    def cost(self, point: Bits) -> int:
        return int(self.whole[point == 1].sum())

    def value(self, cost: Cost) -> Fraction:
        return self.problem.value_at(self._compression.original(Fraction(cost)))

    def cost_at(self, value: Fraction) -> Cost:
        return math.ceil(self._compression.compressed(value / self.problem.unit))

    def admits(self, point: Bits) -> bool:
        if super().admits(point):
            self.nearest = point
            return True
        if self.incumbent is None and self.structure.fault(point) is None:
            violations = len(self.problem.violated(point))
            if 0 < violations < (self.violations or math.inf):
                self.nearest, self.violations = point, violations
        return False

    def settle(self, by: str) -> bool:
        """Propagate `partial`, and bound it without its conflicts. False if that ends the work."""
        self.partial[self.partial == 1] = PENDING
        if not propagate(self.structure.shape(), self.graph, self.partial):
            self.raise_bound(math.inf, by)
            return False
        core = self.core()
        x = np.empty(len(core.cost))
        bound = core.constant + relax(core.shape, core.cost, x) - self.noise
        if bound < math.inf:
            self.offer(core.lift(x == 1))
        if len(x) == 0:
            self.claim_no_better(by)
        self.raise_bound(bound, by)
        return not self.done

    def core(self) -> Core:
        free = self.partial == FREE
        shape = restrict(self.structure.shape(), self.partial)
        constant = float(self.costs[self.partial == 1].sum())
        return Core(
            shape, induced(self.graph, free), self.costs[free], constant, self.partial.copy()
        )
