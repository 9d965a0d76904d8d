"""The accounts of a conflict problem, with what is left to decide."""

import math
from typing import Any, NamedTuple

import numpy as np

from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.conflicts.propagation import propagate
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.exact import normalised_unit, to_floats
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import Graph, induced
from qubo_mip.structures.ledger import NOISE, SumAccounts
from qubo_mip.structures.operations import PENDING, relax, restrict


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


class Ledger(SumAccounts):
    """`partial` and `graph` keep every solution below the cutoff."""

    def __init__(self, problem: ConflictData, run: Run, reports: bool = True) -> None:
        super().__init__(problem, run, int(np.minimum(problem.whole, 0).sum()), reports)
        self.problem, self.step = problem, normalised_unit(problem.whole)
        self.cost = to_floats(problem.whole, self.step)
        self.noise = NOISE * float(np.abs(self.cost).sum())
        self.cutoff = float(np.maximum(self.cost, 0).sum()) + 1
        self.partial, self.graph = problem.partial.copy(), problem.graph
        self.fixed_by_cost = False
        """Whether `partial` rests on the cutoff, and so on floating point."""
        self.nearest: Bits | None = None
        """The best solution, or else the point of the structure with the fewest violated pairs."""

    def _admits(self, x: Bits) -> bool:
        if super()._admits(x):
            self.nearest = x
            return True
        if self.x is None and self.structure.fault(x) is None:
            violations = len(self.problem.violated(x))
            if 0 < violations < (self.violations or math.inf):
                self.nearest, self.violations = x, violations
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
            self.conclude_exactly(by)
        self.raise_bound(bound, by)
        return not self.done

    def conclude_exactly(self, by: str) -> None:
        """Every solution that could be better than the best has been offered."""
        if self.level is not None and not self.fixed_by_cost:
            self.raise_level(self.level)
        self.raise_bound(math.inf, by)

    def core(self) -> Core:
        free = self.partial == FREE
        shape = restrict(self.structure.shape(), self.partial)
        constant = float(self.cost[self.partial == 1].sum())
        return Core(
            shape, induced(self.graph, free), self.cost[free], constant, self.partial.copy()
        )
