"""Branch and bound, for any family that supplies a node bound."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.search.nodes import Node, NodeBound, Verdict
from qubo_mip.search.open_nodes import OpenNodes
from qubo_mip.search.record import ScaledRecord

_SOURCE = "branch and bound"
_MEMORY_FOR_OPEN_NODES = 500_000_000
_FEWEST_NODES_FOR_NEAR_TIES = 1000
_SECONDS_BETWEEN_LOG_LINES = 1.0


class Tree:
    """It can be paused and resumed, and works on all the threads of the run.

    Only a safe bound at the cutoff prunes a node, so the search is exact for data of any size. A
    node that misses the cutoff by no more than rounding is a *near tie*. Those come last, if the
    proof needs them, and get about as many nodes again as the rest took; in overtime, and
    for a collector, any number.
    """

    def __init__(
        self,
        record: ScaledRecord[Any],
        node_bound: NodeBound,
        root: Node,
        run: Run,
        node_bytes: int | None,
    ) -> None:
        """With no size of a node given, the search goes depth first."""
        self._record, self._node_bound, self._run = record, node_bound, run
        room = 0 if node_bytes is None else _MEMORY_FOR_OPEN_NODES // node_bytes
        self._open, self._near_ties = OpenNodes(room), OpenNodes(room)
        self._open.add([root], math.inf)
        self._in_work: list[float] = []
        """The bounds of the nodes that the threads hold."""
        self._undecided = math.inf
        """The lowest bound of a node that could be neither pruned nor split."""
        self._margin = node_bound.margin
        self._nodes, self._pause_at, self._end_at = 0, math.inf, math.inf
        self._logged_at = -math.inf
        self._turn = threading.Condition()
        self.finished = False

    def advance(self, nodes: float = math.inf) -> None:
        """Bound this many more nodes, unless the search ends or the run stops before."""
        self._pause_at, helpers = self._nodes + nodes, self._run.threads - 1
        if helpers == 0:
            self._work()
        else:
            with ThreadPoolExecutor(helpers, "qubo_mip node") as pool:
                others = [pool.submit(self._work) for _ in range(helpers)]
                self._work()
            for other in others:
                other.result()
        self._report()
        if not self._run.is_overtime:  # then the search before it has had the say
            self._record.searched, self._record.stop = (
                self.finished,
                self._run.stop or Stop.COMPLETED,
            )
        self._log(always=self.finished)

    def _work(self) -> None:
        try:
            while (node := self._take()) is not None:
                self._apply(node, self._node_bound(node))
        except BaseException:
            # The node in work keeps its place in the bound, and the other threads end.
            with self._turn:
                self._pause_at = 0
                self._turn.notify_all()
            raise

    def _take(self) -> Node | None:
        with self._turn:
            while not self.finished and self._nodes < self._pause_at and not self._run.stop:
                if self._open and self._nodes < self._end_at:
                    node = self._open.take()
                    if node.bound < self._record.cutoff - self._margin:
                        self._in_work.append(node.bound)
                        self._nodes, self._record.nodes = self._nodes + 1, self._record.nodes + 1
                        return node
                    if node.bound < self._record.cutoff:
                        self._near_ties.add([node], math.inf)
                elif self._in_work:
                    self._turn.wait()
                else:
                    self._turn_to_near_ties()
            return None

    def _turn_to_near_ties(self) -> None:
        self._report()
        self.finished = self._record.closed or not self._near_ties
        self._open, self._near_ties, self._margin = self._near_ties, self._open, 0.0
        if not self._run.is_overtime and self._record.collector is None:
            self._end_at = self._nodes + max(self._nodes, _FEWEST_NODES_FOR_NEAR_TIES)

    def _apply(self, node: Node, verdict: Verdict) -> None:
        record, bound = self._record, max(node.bound, verdict.bound)
        with self._turn:
            self._in_work.remove(node.bound)
            record.nodes += verdict.further_nodes
            if bound < record.cutoff:
                children = [
                    Node(domain, max(own, bound), warm) for domain, own, warm in verdict.children
                ]
                if children:
                    self._open.add(
                        children, math.inf if record.incumbent is None else record.cutoff
                    )
                elif self._run.stop:
                    self._open.add([node._replace(bound=bound)], math.inf)
                else:
                    self._undecided = min(self._undecided, bound)
            self._turn.notify_all()
            if self._pause_at == math.inf:  # otherwise the next pause will do
                self._report()

    def _report(self) -> None:
        bound = min(self._open.bound, self._near_ties.bound, self._undecided, *self._in_work)
        self._record.raise_bound(bound, _SOURCE)
        self.finished = self.finished or self._record.done
        self._log(always=False)

    def _log(self, always: bool) -> None:
        run, record = self._run, self._record
        if run.options.log and (
            always or run.seconds >= self._logged_at + _SECONDS_BETWEEN_LOG_LINES
        ):
            self._logged_at, waiting = run.seconds, len(self._open) + len(self._near_ties)
            gap = float(record.upper - record.lower) if record.incumbent is not None else math.inf
            print(
                f"{_SOURCE}: {run.seconds:.1f} s, {self._nodes} nodes, {waiting} open, "
                f"absolute gap {gap:.6g}",
                flush=True,
            )
