"""Branch and bound, for any family that supplies a node bound."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, cast

from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.search.frontier import Frontier
from qubo_mip.search.nodes import Node, NodeBound, PortableBound
from qubo_mip.search.record import ScaledRecord
from qubo_mip.search.remote.dispatch import Dispatch
from qubo_mip.search.saved import SavedTree

Condition = Callable[[], bool]

_SOURCE = "branch and bound"
_MEMORY_FOR_OPEN_NODES = 500_000_000
_FEWEST_NODES_FOR_NEAR_TIES = 1000
_SECONDS_BETWEEN_LOG_LINES = 1.0
_SECONDS_OF_A_REMOTE_TURN, _SECONDS_BETWEEN_LOOKS_AT_THE_CLUSTER = 1.0, 0.1


class Tree:
    """It can be paused and resumed, and works on all the threads of the run, or on its cluster.

    Only a safe bound at the cutoff prunes a node, so the search is exact for data of any size. A
    node that misses the cutoff by no more than rounding is a *near tie*. Those come last, if the
    proof needs them, and get about as many nodes again as the rest took; in overtime, and
    for a collector, any number.
    """

    def __init__(
        self,
        record: ScaledRecord[Any],
        node_bound: NodeBound,
        start: Node | SavedTree,
        run: Run,
        node_bytes: int | None,
        name: str | None = None,
        source: str = _SOURCE,
    ) -> None:
        """With no size of a node given, the search goes depth first.

        With a name, the node bound must be a `PortableBound`, and the tree is saved and shared.
        """
        self._record, self._node_bound, self._run = record, node_bound, run
        self._name, self._source = name, source
        room = 0 if node_bytes is None else _MEMORY_FOR_OPEN_NODES // node_bytes
        frontier = self._frontier = Frontier(record, room, node_bound.margin)
        if isinstance(start, SavedTree):
            frontier.undecided, frontier.searched = start.undecided, start.searched
        frontier.add(start.nodes if isinstance(start, SavedTree) else [start])
        self._turn = threading.Condition()
        self._reports_each_node, self._has_failed, self._logged_at = True, False, -math.inf
        self.finished = False

        self._dispatch: Dispatch | None = None
        if name is not None and run.cluster is not None:
            self._dispatch = Dispatch(record, cast(PortableBound, node_bound), frontier, run)
        if name is not None and record.trees is not None:
            record.trees[name] = self._saved

    @property
    def searched(self) -> int:
        """The nodes so far, with those before a checkpoint."""
        return self._frontier.searched

    def advance(self, nodes: float = math.inf, until: Condition = lambda: True) -> None:
        """Bound this many more nodes, and go on until the condition holds.

        A turn of the cluster lasts a second instead. The end of the search or the run ends either.
        """
        frontier, dispatch, last = self._frontier, self._dispatch, self.searched + nodes
        ends = time.monotonic() + _SECONDS_OF_A_REMOTE_TURN

        def is_paused() -> bool:
            if dispatch is not None and dispatch.is_at_work:
                return nodes < math.inf and time.monotonic() > ends
            return frontier.searched + len(frontier.in_work) >= last and until()

        self._reports_each_node = nodes == math.inf  # otherwise the next pause will do
        self._search(is_paused, self._run.threads)
        self._pause()

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """The run's other threads, or its cluster, search on while this thread is in the block."""
        if self.finished or (self._run.threads == 1 and self._dispatch is None):
            yield
            return
        is_over = threading.Event()
        with ThreadPoolExecutor(1, "qubo_mip node") as pool:
            search = pool.submit(self._search, is_over.is_set, self._run.threads - 1)
            try:
                yield
            finally:
                is_over.set()
        search.result()
        self._pause()

    def _search(self, is_paused: Condition, threads: int) -> None:
        dispatch = self._dispatch
        if dispatch is None:
            self._on_threads(is_paused, threads)
            return
        while not (self.finished or self._run.stop or is_paused()):
            with self._turn:
                dispatch.exchange()
                self._report()
            if dispatch.is_at_work or not threads:
                dispatch.wait()
            else:
                self._until_workers_are_ready(is_paused, threads)

    def _until_workers_are_ready(self, is_paused: Condition, threads: int) -> None:
        ends = time.monotonic() + _SECONDS_BETWEEN_LOOKS_AT_THE_CLUSTER
        self._on_threads(lambda: is_paused() or time.monotonic() > ends, threads)

    def _on_threads(self, is_paused: Condition, threads: int) -> None:
        if threads == 1:
            self._work(is_paused)
            return
        with ThreadPoolExecutor(threads - 1, "qubo_mip node") as pool:
            others = [pool.submit(self._work, is_paused) for _ in range(threads - 1)]
            self._work(is_paused)
        for other in others:
            other.result()

    def _work(self, is_paused: Condition) -> None:
        try:
            while (node := self._take(is_paused)) is not None:
                verdict = self._node_bound(node)
                with self._turn:
                    self._frontier.settle(node, verdict, self._run.stop is not None)
                    self._turn.notify_all()
                    if self._reports_each_node:
                        self._report()
        except BaseException:
            # The node in work keeps its place in the bound, and the other threads end.
            with self._turn:
                self._has_failed = True
                self._turn.notify_all()
            raise

    def _take(self, is_paused: Condition) -> Node | None:
        with self._turn:
            while not (self.finished or self._has_failed or self._run.stop or is_paused()):
                if (node := self._frontier.take()) is not None:
                    return node
                if self._frontier.in_work:
                    self._turn.wait()
                else:
                    self._turn_to_near_ties()
            return None

    def _turn_to_near_ties(self) -> None:
        frontier = self._frontier
        self._report()
        self.finished = self._record.closed or not frontier.near_ties
        frontier.turn_to_near_ties()
        if not self._run.is_overtime and self._record.collector is None:
            frontier.budget = self.searched + max(self.searched, _FEWEST_NODES_FOR_NEAR_TIES)

    def _pause(self) -> None:
        record, run = self._record, self._run
        with self._turn:
            self._report()
            if self._dispatch is not None and (self.finished or run.stop):
                self._dispatch.recall()
        if not run.is_overtime:  # then the search before it has had the say
            record.searched, record.stop = self.finished, run.stop or Stop.COMPLETED
        if record.done and record.trees and self._name is not None:
            record.trees.pop(self._name, None)
        self._log(always=self.finished)

    def _report(self) -> None:
        self._record.raise_bound(self._frontier.bound, self._source)
        self.finished = self.finished or self._record.done
        self._log(always=False)

    def _saved(self) -> SavedTree:
        frontier = self._frontier
        with self._turn:
            nodes, undecided, searched = frontier.nodes(), frontier.undecided, self.searched
            return SavedTree(
                nodes, undecided, searched, cast(PortableBound, self._node_bound).state()
            )

    def _log(self, always: bool) -> None:
        run, record = self._run, self._record
        if run.options.log and (
            always or run.seconds >= self._logged_at + _SECONDS_BETWEEN_LOG_LINES
        ):
            self._logged_at = run.seconds
            gap = float(record.upper - record.lower) if record.incumbent is not None else math.inf
            print(
                f"{_SOURCE}: {run.seconds:.1f} s, {self.searched} nodes, "
                f"{len(self._frontier)} open, absolute gap {gap:.6g}",
                flush=True,
            )
