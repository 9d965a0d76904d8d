"""What all pools share: look around the optimum first, and then prove that none is missing."""

import heapq
import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from typing import Any

from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.run import Run
from qubo_mip.search.ceiling import Collector
from qubo_mip.search.pool import Pool
from qubo_mip.search.record import Record

SOLVING_SHARE = 0.95
"""Of a time limit. The rest is for the pool, if the optimum takes all of this."""

_PATIENCE = 500
_MOST_WAITING = 2000

Offer = Callable[[Bits], Fraction | None]
"""Checks a point, and adds it to the pool if it is good enough. Its value; None if no solution."""


class Lister(ABC):
    """Finds the solutions of one kind of problem, of which `best` is the best known."""

    def __init__(self, best: Bits, offer: Offer, pool: Pool) -> None:
        self.best, self.offer, self.pool = best, offer, pool
        self.collector = Collector(offer, pool.ceiling)

    @abstractmethod
    def neighbours(self, x: Bits) -> Iterable[Bits]:
        """Points near a solution that may be solutions too, the most promising first."""

    @abstractmethod
    def list_all(self, run: Run) -> bool:
        """Given that `best` is optimal, offer all that the pool wants. False if that fails."""

    def explore(self, run: Run) -> None:
        """Best first through neighbours. Even a run that has stopped gets one step."""
        pool, tickets, idle = self.pool, itertools.count(), 0
        waiting, seen = [(Fraction(0), next(tickets), self.best)], {hash(self.best.tobytes())}
        while waiting:
            for x in self.neighbours(heapq.heappop(waiting)[2]):
                if (mark := hash(x.tobytes())) in seen:
                    continue
                seen.add(mark)
                gains, value = pool.gains, self.offer(x)
                if value is not None:
                    heapq.heappush(waiting, (value, next(tickets), x))
                idle = 0 if pool.gains > gains else idle + 1
                if idle > _PATIENCE or pool.overflows or (run.stop and len(seen) > _PATIENCE):
                    return
            if run.stop:
                return
            if len(waiting) > min(_MOST_WAITING, pool.limit):
                waiting = heapq.nsmallest(len(waiting) // 2, waiting)


def fill(lister: Lister, record: Record[Any], is_heuristic: bool, run: Run) -> bool:
    """Whether the pool is proved complete. If not, a note says why."""
    pool, is_exact = lister.pool, record.closed and not is_heuristic
    is_complete = is_exact and pool.is_settled
    with suppress(HaltedError), run.phase("pool"):
        if not is_complete and (run.options.heuristics or not is_exact):
            lister.explore(run)
        is_complete = is_exact and pool.is_settled
        if is_exact and not is_complete and not run.stop:
            is_complete = lister.list_all(run.delegated())
    if pool.overflows:
        run.notes.append(f"there are more solutions than the pool's limit of {pool.limit:,}")
    elif not is_complete:
        run.notes.append(
            f"the pool holds the best solutions seen, since {_reason(is_heuristic, record, run)}"
        )
    return is_complete and not pool.overflows


def _reason(is_heuristic: bool, record: Record[Any], run: Run) -> str:
    if is_heuristic:
        return "the method is a heuristic"
    if not record.closed:
        return "the optimum is not proved"
    return "the run stopped before the rest was proved" if run.stop else "a proof is out of reach"
