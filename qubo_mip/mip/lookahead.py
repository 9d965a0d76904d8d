"""Bounding the nodes of a tree on several threads, before the solver asks for them."""

import math
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from qubo_mip.mip.callbacks import Node, NodeBound, Verdict
from qubo_mip.mip.search import Search

_MOST_JOBS = 2000
"""Each holds a warm start."""


@contextmanager
def node_bound_of(search: Search) -> Iterator[NodeBound | None]:
    """The search's node bound, on all the threads of the run if it alone shapes the tree."""
    callbacks, threads = search.callbacks, search.run.threads
    if callbacks.node_bound is None or not callbacks.replace_lp or threads == 1:
        yield callbacks.node_bound
        return
    with ThreadPoolExecutor(threads, "qubo_mip node") as pool:
        lookahead = _Lookahead(search, callbacks.node_bound, pool)
        try:
            yield lookahead
        finally:
            lookahead.close()


@dataclass(eq=False)
class _Job:
    node: Node
    floor: float
    """The parent's bound; minus infinity once the solver waits for this job."""
    is_taken: bool = False
    verdict: Future[Verdict] = field(default_factory=Future)


class _Lookahead:
    """A verdict foretells the two children, so idle threads bound them, the lowest first.

    The solver keeps the tree. It gets a verdict only for the very column bounds that it was
    computed for, so a wrong guess costs time and nothing else.
    """

    def __init__(self, search: Search, node_bound: NodeBound, pool: ThreadPoolExecutor) -> None:
        self._search, self._node_bound, self._pool = search, node_bound, pool
        self._jobs: dict[bytes, _Job] = {}
        self._lock = threading.Lock()
        self._closed = False

    def __call__(self, node: Node) -> Verdict:
        with self._lock:
            cutoff = self._search.cutoff
            self._jobs = {key: job for key, job in self._jobs.items() if job.floor < cutoff}
            job = self._jobs.get(_key(node)) or self._add(node, -math.inf)
            job.floor = -math.inf
        verdict = job.verdict.result()
        with self._lock:
            del self._jobs[_key(node)]
        return verdict

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._jobs.clear()

    def _add(self, node: Node, floor: float) -> _Job:
        job = self._jobs[_key(node)] = _Job(node, floor)
        self._pool.submit(self._do_most_urgent)
        return job

    def _do_most_urgent(self) -> None:
        with self._lock:
            waiting = [job for job in self._jobs.values() if not job.is_taken]
            if not waiting:
                return
            job = min(waiting, key=lambda job: job.floor)
            job.is_taken = True
        try:
            verdict = self._node_bound(replace(job.node, cutoff=self._search.cutoff))
            self._foresee(job.node, verdict)
        except BaseException as error:
            job.verdict.set_exception(error)
        else:
            job.verdict.set_result(verdict)

    def _foresee(self, node: Node, verdict: Verdict) -> None:
        with self._lock:
            is_open = verdict.branch is not None and verdict.bound < self._search.cutoff
            if not is_open or self._closed or len(self._jobs) >= _MOST_JOBS:
                return
            for side in (0.0, 1.0):
                lower, upper = node.lower.copy(), node.upper.copy()
                for column, value in [(verdict.branch, side), *verdict.fixings.items()]:
                    lower[column] = upper[column] = value
                child = self._search.node(lower, upper, verdict.legacy, is_root=False)
                if _key(child) not in self._jobs:
                    self._add(child, verdict.bound)


def _key(node: Node) -> bytes:
    return (node.lower + 0.0).tobytes() + (node.upper + 0.0).tobytes()  # adding 0 turns -0 into 0
