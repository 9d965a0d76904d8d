"""The pools of a submodular function and of a colouring, which have searches of their own."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from qubo_mip.applications.colouring import ColouringData
from qubo_mip.applications.stable.problems import MaxCliqueData
from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import simple_graph
from qubo_mip.pools.filling import Lister, Offer
from qubo_mip.search.pool import Pool
from qubo_mip.submodular import listing
from qubo_mip.submodular.problem import SubmodularData


class SubmodularLister(Lister):
    def __init__(self, problem: SubmodularData, best: Bits, offer: Offer, pool: Pool) -> None:
        super().__init__(best, offer, pool)
        self._problem = problem

    def neighbours(self, x: Bits) -> Iterator[Bits]:
        return (x ^ (np.arange(len(x)) == k) for k in range(len(x)))

    def list_all(self, run: Run) -> bool:
        return listing.list_solutions(self._problem, self.collector, run)


class ColouringLister(Lister):
    """A point gives each vertex its class. Other names for the classes make no other solution."""

    def __init__(self, problem: ColouringData, best: Bits, offer: Offer, pool: Pool) -> None:
        super().__init__(best, offer, pool)
        rivals = problem.rivals
        start, neighbour = simple_graph(rivals.size, rivals.first, rivals.second)
        self._rivals = np.split(neighbour, start[1:-1])
        self._ends = rivals.first, rivals.second

    def neighbours(self, x: Bits) -> Iterator[Bits]:
        count = int(x.max(initial=-1)) + 1
        for new in range(count + 1):
            for v in range(len(x)):
                if new not in x[self._rivals[v]]:
                    yield np.where(np.arange(len(x)) == v, new, x)

    def list_all(self, run: Run) -> bool:
        waiting = [np.full(len(self.best), -1)]
        while waiting and not run.stop:
            classes = waiting.pop()
            count = int(classes.max(initial=-1)) + 1
            if not self.pool.ceiling().admits(Fraction(count)):
                continue
            if (classes >= 0).all():
                self.offer(classes)
                continue
            v, allowed = self._most_constrained(classes, count)
            waiting += [np.where(np.arange(len(classes)) == v, k, classes) for k in allowed[::-1]]
        return not waiting

    def _most_constrained(self, classes: Indices, count: int) -> tuple[int, Indices]:
        """The open vertex that sees the most classes (Brelaz), and those it may take."""
        sees = np.zeros((len(classes), count + 2), np.bool_)  # the last column is for the open
        for one, other in (self._ends, self._ends[::-1]):
            sees[one, classes[other]] = True
        v = int(np.where(classes < 0, 2 * sees[:, :-1].sum(axis=1) + sees[:, -1], -1).argmax())
        return v, np.flatnonzero(~sees[v, :-1])


class CliqueLister(Lister):
    """For a graph whose complement is too large to form."""

    def __init__(self, problem: MaxCliqueData, best: Bits, offer: Offer, pool: Pool) -> None:
        super().__init__(best, offer, pool)
        self._problem, self._graph = problem, simple_graph(len(best), *problem.edges)

    def neighbours(self, x: Bits) -> Iterator[Bits]:
        return (x & (np.arange(len(x)) != v) for v in np.flatnonzero(x))

    def list_all(self, run: Run) -> bool:
        problem, (start, neighbour) = self._problem, self._graph
        whole, size = problem.whole, len(self.best)
        empty = problem.value(np.zeros(size, np.int8))
        # The last candidate is taken first, so a vertex of high degree is left with few.
        waiting: list[tuple[list[int], Indices]] = [([], np.argsort(-np.diff(start)))]
        self.offer(np.zeros(size, np.int8))
        while waiting and not run.stop:
            members, candidates = waiting.pop()
            weight = int(whole[members].sum())
            most = weight + int(np.maximum(whole[candidates], 0).sum())
            if not len(candidates) or not self.pool.ceiling().admits(empty - problem.unit * most):
                continue
            v, rest = int(candidates[-1]), candidates[:-1]
            joined = rest[np.isin(rest, neighbour[start[v] : start[v + 1]])]
            waiting += [(members, rest), ([*members, v], joined)]
            if self.pool.ceiling().admits(empty - problem.unit * (weight + int(whole[v]))):
                self.offer(np.isin(np.arange(size), [*members, v]).astype(np.int8))
        return not waiting
