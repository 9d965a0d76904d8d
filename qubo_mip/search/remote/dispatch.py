"""Handing the nodes of a tree to the workers of a cluster, and taking in what they find."""

import pickle
import secrets
import threading
import time
from collections import Counter
from concurrent.futures import Future
from typing import Any, NamedTuple

from qubo_mip.core.options import Options
from qubo_mip.core.run import Run
from qubo_mip.search.frontier import Frontier
from qubo_mip.search.nodes import Node, PortableBound
from qubo_mip.search.record import ScaledRecord
from qubo_mip.search.remote.ration import Ration
from qubo_mip.search.remote.worker import Blueprint, Harvest, Task, code_digest, search_subtrees

_SECONDS_ALONE = 0.2
"""A shorter search is not worth its messages."""
_LONGEST_WAIT = 0.05
_TASKS_PER_THREAD = 2
"""While one runs, the next travels."""
_MOST_FAILURES = 2
_LEAST_PATIENCE, _PATIENCE_PER_SECOND_OF_A_TASK = 10.0, 10
"""After so long, a task is given to another worker, if one has nothing to do."""


class _Out(NamedTuple):
    worker: str
    nodes: list[Node]
    """They stay in work until the harvest is in. A rehearsal has none."""
    size: int
    sent_at: float


class Dispatch:
    """A new worker first rehearses on a copy of a node, which loads or compiles its code.

    Until one is ready, and whenever none is left, the tree goes on by itself.
    """

    def __init__(
        self, record: ScaledRecord[Any], node_bound: PortableBound, frontier: Frontier, run: Run
    ) -> None:
        assert run.cluster is not None
        self._record, self._node_bound, self._frontier = record, node_bound, frontier
        self._run, self._cluster, self._begins = run, run.cluster, run.seconds + _SECONDS_ALONE
        self._search, self._blueprint = secrets.token_hex(16), b""
        self._out: dict[Future[bytes | None], _Out] = {}
        self._ready: set[str] = set()
        self._failures: Counter[str] = Counter()
        self._ration, self._has_news = Ration(), threading.Event()
        self._patience = _LEAST_PATIENCE
        self.is_at_work = False
        """Whether any nodes are out."""

    def exchange(self) -> None:
        workers = self._cluster.workers()
        self._has_news.clear()
        self._ready &= workers.keys()
        for future, out in list(self._out.items()):
            if future.done():
                self._take_in(future, out)
            elif out.worker not in workers:
                self._withdraw(future)
        self._withdraw_overdue()
        if self._run.seconds >= self._begins and workers:
            self._rehearse(workers)
            self._hand_out({worker: workers[worker] for worker in self._ready})
        self.is_at_work = any(out.nodes for out in self._out.values())
        self._cluster.tell(self._run.seconds, len(self._ready), len(self._frontier))

    def wait(self) -> None:
        self._has_news.wait(_LONGEST_WAIT)

    def recall(self) -> None:
        for future, out in list(self._out.items()):
            if future.done():
                self._take_in(future, out)
            else:
                self._withdraw(future)
        self.is_at_work = False

    def _withdraw_overdue(self) -> None:
        """Dask takes minutes to give up a worker that has frozen. But a node may just be slow."""
        busy = {out.worker for out in self._out.values()}
        if self._frontier.waiting or not self._ready - busy:
            return
        sent_before = time.monotonic() - self._patience
        overdue = [own for own, out in self._out.items() if out.nodes and out.sent_at < sent_before]
        for future in overdue:
            self._withdraw(future)
        self._patience *= 4 if overdue else 1

    def _rehearse(self, workers: dict[str, int]) -> None:
        busy = {out.worker for out in self._out.values()}
        new = [w for w in workers.keys() - self._ready - busy if self._failures[w] < _MOST_FAILURES]
        # The root is never alone among several nodes, and it must stay here.
        if new and len(self._frontier) > 1 and self._has_blueprint():
            task = self._task(self._frontier.nodes()[:1], 0)
            for worker in new:
                self._send(worker, self._blueprint, task, [])

    def _has_blueprint(self) -> bool:
        import cloudpickle

        if not self._blueprint:
            record, bound, given = self._record, self._node_bound, self._run.options
            options = Options(presolve=given.presolve, seed=given.seed, heuristics=given.heuristics)
            collects = record.collector is not None
            blueprint = Blueprint(
                options, record.replica(), bound.restored, bound.state(), collects
            )
            try:
                self._blueprint = cloudpickle.dumps(blueprint)
            except Exception as error:  # a label can be anything, and so can its error
                self._cluster.notes.append(f"the problem cannot be sent to a worker: {error}")
                self._begins = float("inf")
        return bool(self._blueprint)

    def _hand_out(self, workers: dict[str, int]) -> None:
        frontier, threads = self._frontier, sum(workers.values())
        load = Counter(out.worker for out in self._out.values())
        for depth in range(1, 1 + _TASKS_PER_THREAD):
            for worker, own_threads in workers.items():
                for _ in range(depth * own_threads - load[worker]):
                    if depth > 1 and len(frontier.waiting) < threads:
                        return
                    count, seconds = self._ration.next_task(
                        len(frontier.waiting), len(self._out), threads
                    )
                    nodes = [node for _ in range(count) if (node := frontier.take()) is not None]
                    if not nodes:
                        return
                    self._send(worker, None, self._task(nodes, seconds), nodes)
                    load[worker] += 1

    def _task(self, nodes: list[Node], seconds: float) -> bytes:
        with self._record.lock:
            best = self._record.incumbent, self._record.primal_bound
        return pickle.dumps(Task(nodes, seconds, *best, self._frontier.margin))

    def _send(self, worker: str, blueprint: bytes | None, task: bytes, nodes: list[Node]) -> None:
        arguments = code_digest(), self._search, blueprint, task
        future = self._cluster.submit(worker, search_subtrees, *arguments)
        self._out[future] = _Out(worker, nodes, len(task), time.monotonic())
        future.add_done_callback(lambda _: self._has_news.set())

    def _withdraw(self, future: Future[bytes | None]) -> None:
        future.cancel()
        out = self._out.pop(future)
        self._ready.discard(out.worker)
        self._frontier.replace(out.nodes, out.nodes)

    def _take_in(self, future: Future[bytes | None], out: _Out) -> None:
        record, frontier = self._record, self._frontier
        if not future.cancelled() and (error := future.exception()) is not None:
            self._blame(out.worker, f"{type(error).__name__}: {error}")
        if future.cancelled() or future.exception() or (content := future.result()) is None:
            self._withdraw(future)
            return
        harvest: Harvest = pickle.loads(content)
        for point in harvest.points:
            record.offer(point)
        if record.primal_bound > harvest.primal_bound:
            self._blame(out.worker, "it pruned by a solution that fails the check")
            self._withdraw(future)
            return
        del self._out[future]
        seconds = time.monotonic() - out.sent_at
        self._patience = max(self._patience, _PATIENCE_PER_SECOND_OF_A_TASK * seconds)
        if self._failures[out.worker] < _MOST_FAILURES:
            self._ready.add(out.worker)
        if out.nodes:
            frontier.undecided = min(frontier.undecided, harvest.undecided)
            frontier.replace(out.nodes, harvest.open_nodes)
            frontier.searched += harvest.searched
            record.nodes += harvest.nodes
            self._ration.learn(len(out.nodes), harvest.untouched, not harvest.open_nodes, out.size)
            self._cluster.nodes_by_worker[out.worker] += harvest.nodes

    def _blame(self, worker: str, reason: str) -> None:
        self._failures[worker] += 1
        if self._failures[worker] == _MOST_FAILURES:
            self._cluster.notes.append(f"a worker was left out: {reason}")
