"""What runs on a worker: it rebuilds the record and the node bound, and searches some subtrees."""

import ctypes
import hashlib
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.core.options import Options
from qubo_mip.core.run import Run
from qubo_mip.search.ceiling import Ceiling, Collector
from qubo_mip.search.frontier import Frontier
from qubo_mip.search.nodes import Node, NodeBound
from qubo_mip.search.record import Cost, ScaledRecord

_MOST_SEARCHES = 8
_MALLOC_THRESHOLDS = {-1: 64 << 20, -3: 32 << 20}
"""M_TRIM_THRESHOLD and M_MMAP_THRESHOLD, at the most that glibc would choose by itself."""


class Blueprint(NamedTuple):
    """It is sent to each worker once."""

    options: Options
    record: Callable[[Run], ScaledRecord[Any]]
    node_bound: Callable[[Any, Any], NodeBound]
    state: Any
    collects: bool


class Task(NamedTuple):
    nodes: Sequence[Node]
    seconds: float
    """No node but the first is begun after that."""
    incumbent: Any
    primal_bound: Cost
    margin: float


class Harvest(NamedTuple):
    points: Sequence[Any]
    primal_bound: Cost
    """Whatever costs less is among the points, the open nodes, or the undecided ones."""
    open_nodes: Sequence[Node]
    undecided: float
    untouched: int
    """Of the task's own nodes."""
    searched: int
    nodes: int
    """With those that the node bound has searched by itself."""


class Replica:
    """It serves one task at a time."""

    def __init__(self, blueprint: Blueprint) -> None:
        self._record = blueprint.record(Run(blueprint.options))
        self._collected: list[Any] = []
        if blueprint.collects:
            self._record.list_for(Collector(self._collected.append, Ceiling))
        self._node_bound = blueprint.node_bound(self._record, blueprint.state)

    def search(self, task: Task) -> Harvest:
        """Depth first, so that few nodes go back."""
        record, frontier = self._record, Frontier(self._record, 0, task.margin)
        if task.incumbent is not None:
            record.offer(task.incumbent)
        record.lower_primal_bound(task.primal_bound)
        self._collected.clear()
        record.nodes = 0
        frontier.add(task.nodes)
        share = record.run.within(task.seconds)
        while not (frontier.searched and share.stop) and (node := frontier.take()) is not None:
            frontier.settle(node, self._node_bound(node), is_cut_short=False)
        is_better = record.incumbent is not None and record.primal_bound < task.primal_bound
        points, left = [*self._collected, *[record.incumbent] * is_better], frontier.nodes()
        untouched = len({*map(id, left)} & {*map(id, task.nodes)})
        return Harvest(
            points, record.primal_bound, left, frontier.undecided, untouched,
            frontier.searched, record.nodes,
        )  # fmt: skip


_searches: OrderedDict[str, tuple[bytes, list[Replica]]] = OrderedDict()
"""For each, its blueprint and the replicas that are idle."""
_lock = threading.Lock()


def search_subtrees(code: str, search: str, blueprint: bytes | None, task: bytes) -> bytes | None:
    """The harvest; None if the blueprint must be sent again."""
    if code != code_digest():
        raise RuntimeError("it has another version of qubo_mip")
    _keep_freed_memory()
    with _lock:
        if blueprint is not None:
            _searches.setdefault(search, (blueprint, []))
        if search not in _searches:
            return None
        _searches.move_to_end(search)
        blueprint, idle = _searches[search]
        replica = idle.pop() if idle else None
        while len(_searches) > _MOST_SEARCHES:
            _searches.popitem(last=False)
    with single_threaded_blas():
        replica = replica or Replica(pickle.loads(blueprint))
        harvest = replica.search(pickle.loads(task))
    idle.append(replica)
    return pickle.dumps(harvest)


@cache
def _keep_freed_memory() -> None:
    """Dask has its workers give each freed matrix back to the system, which slows the nodes."""
    with suppress(OSError, AttributeError, TypeError):  # it is not glibc
        for parameter, size in _MALLOC_THRESHOLDS.items():
            ctypes.CDLL(None).mallopt(parameter, size)


@cache
def code_digest() -> str:
    """A node means something only to the code that made it."""
    sources = sorted(Path(__file__).parents[2].rglob("*.py"), key=Path.as_posix)
    return hashlib.sha256("".join(own.read_text("utf-8") for own in sources).encode()).hexdigest()
