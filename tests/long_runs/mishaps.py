"""Ways to make a small search look like a long one, and to disturb it."""

import itertools
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, nullcontext
from random import Random
from unittest.mock import patch

from qubo_mip.core import cluster
from qubo_mip.core.result import Stop
from qubo_mip.search.frontier import Frontier

SMALL_STEPS = {
    "qubo.bounds.semidefinite_node._ROUNDS_OF_A_TREE": 0,
    "qubo.bounds.semidefinite_node._ROUNDS_OF_A_BRANCHING": 0,
    "quadratic.subtrees.limits.WORK_OF_A_CALL": 20_000,
    "search.descent.SLICES_PER_CALL": 1,
    "graphs.independent_set._WORK": 300,
    "graphs.large_sets._WORK": 1000,
    "bottleneck.probes.assignment._WORK": 4000,
    "bottleneck.probes.conflicts._WORK": 1000,
    "bottleneck.bandwidth.placing._WORK": 5000,
    "conflicts.methods.branch._BACKTRACKING_WORK": 0,
    "conflicts.listing._BACKTRACKING_WORK": 0,
}
AT_ONCE = {
    "search.remote.dispatch._SECONDS_ALONE": 0,
    "search.tree._SECONDS_BETWEEN_LOOKS_AT_THE_CLUSTER": 0.001,
}


@contextmanager
def patched(constants):
    with ExitStack() as stack:
        for name, value in constants.items():
            stack.enter_context(patch(f"qubo_mip.{name}", value))
        yield


def small_steps():
    return patched(SMALL_STEPS)


@contextmanager
def stopped_after(nodes):
    """Like Ctrl-C, while the next node is in work. Yields the counter of nodes."""
    take, count = Frontier.take, itertools.count()

    def counted(frontier):
        node, run = take(frontier), frontier._record.run
        if node is not None and run.checkpoint is not None and next(count) >= nodes:
            run.halt(Stop.INTERRUPTED)
        return node

    with patch.object(Frontier, "take", counted):
        yield count


class ShakyCluster(cluster.Cluster):
    """Its workers live in this thread. They answer late, and some vanish with their tasks."""

    risk = 0.1

    def __init__(self, seed, progress):
        super().__init__(None, progress)
        self._random, self._names = Random(seed), map(str, itertools.count())
        self._tasks = {next(self._names): [] for _ in range(3)}

    def workers(self):
        worker = self._random.choice(list(self._tasks))
        tasks = self._tasks[worker]
        for future, function, arguments in tasks:
            try:
                harvest, answer = function(*arguments), future.set_result
            except RuntimeError as error:
                harvest, answer = error, future.set_exception
            if self._random.random() < self.risk:
                del self._tasks[worker]
                self._tasks[next(self._names)] = []
                break
            if not future.cancelled():
                answer(harvest)
        tasks.clear()
        return dict.fromkeys(self._tasks, 1)

    def submit(self, worker, function, *arguments):
        self._tasks[worker].append((future := Future(), function, arguments))
        return future


@contextmanager
def shaky_cluster(seed):
    """Yields the `scheduler`."""
    hurried = {
        "search.remote.dispatch._LONGEST_WAIT": 0,
        "search.remote.ration._SECONDS": 0.002,
        "search.remote.ration._SECONDS_WHILE_SCARCE": 0,
        "search.remote.ration._MOST_TASKS_A_SECOND": 10**6,
        "core.cluster.dask_client": nullcontext,
        "core.cluster.Cluster": ShakyCluster,
    }
    with patched(AT_ONCE | hurried):
        yield seed
