"""Backtracking with propagation: the fast answer to "is there any solution?".

It branches where the structure has the fewest options, so that it fails early.
"""

from collections.abc import Iterator

import numpy as np

from qubo_mip.conflicts.propagation import WORK_BETWEEN_CLOCK_READINGS, propagate
from qubo_mip.conflicts.record import ConflictRecord, Core
from qubo_mip.core.arrays import FREE, Bits, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import Run
from qubo_mip.structures.operations import PENDING, demand, relax, restrict

_WORK_OF_A_SOLUTION = 20_000


class Backtracking:
    """Can be paused and resumed."""

    def __init__(self, core: Core, ceiling: float = np.inf) -> None:
        """It passes over the solutions that cost more than the ceiling."""
        size = len(core.cost)
        self._core, self._partial = core, np.full(size, FREE, np.int8)
        self._fixed_at, self._chosen_at = np.full(size, -1), np.full(size + 1, -1)
        self._depth = self.nodes = 0
        self._ceiling = ceiling

    @property
    def finished(self) -> bool:
        return self._depth < 0

    def remainder(self) -> list[Bits]:
        """Partial assignments of all the elements that cover what is left, the deepest first."""
        partials = [np.where(self._partial == PENDING, 1, self._partial)]
        for depth in range(self._depth, 0, -1):
            is_kept = (self._fixed_at >= 0) & (self._fixed_at < depth)
            partials.append(np.where(is_kept, self._partial, FREE))
            partials[-1][self._chosen_at[depth]] = 0
        return [self._core.lift(own) for own in partials]

    def offer_solutions(self, record: ConflictRecord, work: float) -> None:
        """Offer every solution that may be better, as far as the work allows."""
        if record.done:
            return
        before = self.nodes
        self._lower_ceiling(record)
        for x in self.solutions(work, record.run):
            record.offer(x)
            self._lower_ceiling(record)
            if record.done:
                break
        record.nodes += self.nodes - before
        if self.finished:
            record.claim_no_better("backtracking")

    def _lower_ceiling(self, record: ConflictRecord) -> None:
        if record.primal_bound < np.inf:
            self._ceiling = record.cutoff + record.noise

    def solutions(self, work: float, run: Run) -> Iterator[Bits]:
        while work > 0 and not self.finished and not run.stop:
            solution = np.full(len(self._partial) + 1, 0, np.int8)
            self._depth, nodes = _advance(
                self._core, self._partial, self._fixed_at, self._chosen_at, self._depth,
                self._ceiling, int(min(work, WORK_BETWEEN_CLOCK_READINGS)), solution,
            )  # fmt: skip
            self.nodes += nodes
            work -= nodes * (len(self._partial) + 20) + _WORK_OF_A_SOLUTION
            if solution[-1]:
                yield self._core.lift(solution[:-1])


@kernel
def _advance(
    core: Core,
    partial: Bits,
    fixed_at: Indices,
    chosen_at: Indices,
    depth: int,
    ceiling: float,
    work: int,
    solution: Bits,
) -> tuple[int, int]:
    """Search until a solution is written (its last entry says so); return (depth, nodes)."""
    size, nodes = len(partial), 0
    options = np.empty(size, np.int64)
    while depth >= 0 and not solution[size] and nodes * size <= work:
        nodes += 1
        count = 0
        if propagate(core.shape, core.graph, partial) and (
            ceiling == np.inf or _lowest_cost(core, partial) <= ceiling
        ):
            count = demand(core.shape, partial, options)
            if count == 0:  # a solution, though choosing more may be better still
                solution[size] = 1
                for e in range(size):
                    solution[e] = partial[e] == 1
                    if partial[e] == FREE:
                        options[count], count = e, count + 1
        for e in range(size):
            if partial[e] != FREE and fixed_at[e] < 0:
                fixed_at[e] = depth
        if count:
            depth += 1
            chosen_at[depth] = _least_conflicted(core, partial, options[:count])
            partial[chosen_at[depth]] = PENDING
            continue
        for e in range(size):
            if fixed_at[e] >= depth:
                partial[e], fixed_at[e] = FREE, -1
        if depth > 0:
            partial[chosen_at[depth]] = 0
        depth -= 1
    return depth, nodes


@kernel
def _least_conflicted(core: Core, partial: Bits, options: Indices) -> int:
    best, fewest = options[0], len(partial)
    for e in options:
        live = 0
        for entry in range(core.graph.start[e], core.graph.start[e + 1]):
            live += partial[core.graph.neighbour[entry]] == FREE
        if live < fewest or (live == fewest and core.cost[e] < core.cost[best]):
            best, fewest = e, live
    return best


@kernel
def _lowest_cost(core: Core, partial: Bits) -> float:
    cost, count, total = np.empty(len(partial)), 0, core.constant
    for e in range(len(partial)):
        if partial[e] == FREE:
            cost[count], count = core.cost[e], count + 1
        total += core.cost[e] * (partial[e] == 1)
    return total + relax(restrict(core.shape, partial), cost[:count], np.empty(count))
