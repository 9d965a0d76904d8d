"""Exact accounts of one solve: the best solution, the bound, and what is left to decide."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from qubo_mip.conflicts.problem import ConflictProblem
from qubo_mip.conflicts.propagation import propagate
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.exact import Number, to_floats, to_number, working_unit
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import Graph, induced
from qubo_mip.structures.operations import PENDING, relax, restrict

NOISE = 1e-12
"""The share of the absolute terms of a floating-point sum that is taken off it as a bound."""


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


class Ledger:
    """Solutions have whole levels, and cost `step` a level in the floating-point searches.

    `partial` and `graph` keep every solution below the cutoff.
    """

    def __init__(self, problem: ConflictProblem, run: Run, reports: bool = True) -> None:
        self._reports = reports
        self.problem, self.structure, self.run = problem, problem._structure, run
        self.step = working_unit(problem._whole)
        self.cost = to_floats(problem._whole, self.step)
        self.noise = NOISE * float(np.abs(self.cost).sum())
        self.partial, self.graph = problem._partial.copy(), problem._graph
        self.fixed_by_cost = False
        """Whether `partial` rests on the cutoff, and so on floating point."""

        self.x: Bits | None = None
        self.level: int | None = None
        self.lowest = int(np.minimum(problem._whole, 0).sum())
        self.cutoff = float(np.maximum(self.cost, 0).sum()) + 1
        """Only solutions below this cost are of interest."""
        self.proof: str | None = None
        """What showed that there are none."""
        self.nearest: Bits | None = None
        """The best solution, or else the point of the structure with the fewest violated pairs."""
        self.violations: int | None = None

        self.stop, self.nodes = Stop.COMPLETED, 0
        self.formulation: str | None = None
        self.solver: str | None = None

    @property
    def is_precise(self) -> bool:
        """Whether floating point tells neighbouring levels apart."""
        return 8 * self.noise <= 0.99 * self.step

    @property
    def done(self) -> bool:
        return self.proof is not None or (self.level is not None and self.lowest >= self.level)

    @property
    def objective(self) -> Number | None:
        problem = self.problem
        return None if self.level is None else to_number(problem._sign * problem._unit * self.level)

    @property
    def lower(self) -> Fraction | float:
        """A bound of the minimisation form."""
        infeasible = self.proof is not None and self.x is None
        return math.inf if infeasible else self.problem._unit * self.lowest

    def offer(self, x: Bits) -> None:
        """Check a point of the structure, and keep it if it is a better solution."""
        problem, x = self.problem, x.astype(np.int8)
        level = problem._level(x)
        if self.level is not None and level >= self.level:
            return
        if problem._fault(x) is None:
            self.x, self.nearest, self.level = x, x, level
            least_gain = 0.99 * float(self.step) if self.is_precise else 8 * self.noise
            self.cutoff = float(level * self.step) - least_gain
            self._report()
        elif self.x is None and self.structure.fault(x) is None:
            violations = len(problem._violated(x))
            if 0 < violations < (self.violations or math.inf):
                self.nearest, self.violations = x, violations

    def raise_bound(self, bound: float, by: str) -> None:
        """Take a safe bound on the solutions below the cutoff; infinity if there are none."""
        if bound >= self.cutoff:
            self.proof = self.proof or by
        if bound > -math.inf:
            self.raise_level(math.ceil(Fraction(min(bound, self.cutoff)) / self.step))

    def raise_level(self, level: int) -> None:
        if level > self.lowest:
            self.lowest = level if self.level is None else min(level, self.level)
            self._report()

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

    def _report(self) -> None:
        if self._reports and self.lower < math.inf:
            self.run.report(self.objective, self.problem._user_bound(self.lower))
