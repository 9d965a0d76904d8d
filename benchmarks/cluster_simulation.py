"""A simulation of one search on many workers.

It records a tree on one core, with the time and the pickled size of each node, and measures what
a task costs on a local Dask cluster. Then it replays that tree under the real rules for rationing
nodes. The tree is taken to stay the same, and the network to be as quick as the loopback.
The heuristics between the nodes are taken to run beside the workers, as they do.
"""

import heapq
import itertools
import pickle
import time
from collections import deque
from dataclasses import dataclass, field
from unittest.mock import patch

import distributed
import harness
from long_searches import FILES, WARMING_SECONDS, local_cluster

import qubo_mip as qm
from qubo_mip.core.cluster import Cluster
from qubo_mip.search.frontier import Frontier
from qubo_mip.search.remote.dispatch import _TASKS_PER_THREAD
from qubo_mip.search.remote.ration import Ration

WORKERS = (2, 8, 64, 512)


@dataclass(eq=False)
class Recorded:
    size: int = 0
    seconds: float = 0.0
    children: list["Recorded"] = field(default_factory=list)


def record(problem):
    """Its largest tree: the seconds of the solve, those before the tree, and its root."""
    take, replace, by_node, begun, trees = Frontier.take, Frontier.replace, {}, {}, {}
    recording = 0.0

    def timed_take(frontier):
        node = take(frontier)
        begun[frontier] = time.perf_counter()
        trees.setdefault(frontier, (begun[frontier] - start, Recorded()))
        return node

    def recording_replace(frontier, in_work, left_open):
        nonlocal recording
        (node,), now = in_work, time.perf_counter()
        _, own = by_node.pop(id(node), trees[frontier])
        own.seconds += now - begun[frontier]
        for child in left_open:
            own.children.append(Recorded(len(pickle.dumps(child))))
            by_node[id(child)] = child, own.children[-1]  # the child is held, so its id stays
        recording += time.perf_counter() - now
        replace(frontier, in_work, left_open)

    qm.solve(problem, time_limit=WARMING_SECONDS)
    with patch.multiple(Frontier, take=timed_take, replace=recording_replace):
        start = time.perf_counter()
        seconds = qm.solve(problem).seconds
    return seconds - recording, *trees[max(trees, key=lambda frontier: frontier.searched)]


def message_costs():
    """Seconds: for a round trip; and of the client and the scheduler, for a task and for a byte."""
    with local_cluster(1) as local, distributed.Client(local) as client:
        cluster, (worker,) = Cluster(client, None), client.nthreads()

        def echo(size, times=50):
            began, used = time.perf_counter(), time.process_time()
            for _ in range(times):
                cluster.submit(worker, bytes, bytes(size)).result()
            return (time.perf_counter() - began) / times, (time.process_time() - used) / times

        echo(0)
        (round_trip, for_a_task), (_, with_a_load) = echo(0), echo(10**6)
    return round_trip, for_a_task, (with_a_load - for_a_task) / 2e6


def work_and_longest_path(root):
    work, longest, stack = 0.0, 0.0, [(root, 0.0)]
    while stack:
        node, above = stack.pop()
        work, longest = work + node.seconds, max(longest, above + node.seconds)
        stack += [(child, above + node.seconds) for child in node.children]
    return work, longest


def search(nodes, seconds):
    """A task: its time, and the nodes that it leaves open."""
    stack, spent = nodes[::-1], 0.0
    while stack and (not spent or spent < seconds):
        node = stack.pop()
        spent += node.seconds
        stack += node.children[::-1]
    return spent, stack[::-1]


def replay(root, workers, round_trip, for_a_task, for_a_byte):
    """The seconds of the tree, and how many of them the coordinating process was busy."""
    waiting, ration, tickets = deque(root.children), Ration(), itertools.count()
    load, free_at, harvests = [0] * workers, [0.0] * workers, []
    now, busy = root.seconds, 0.0

    def handle(nodes):
        nonlocal now, busy
        cost = for_a_task / 2 + for_a_byte * sum(node.size for node in nodes)
        now, busy = now + cost, busy + cost

    while waiting or harvests:
        for depth, worker in itertools.product(range(_TASKS_PER_THREAD), range(workers)):
            if len(waiting) < (workers if depth else 1):
                break
            if load[worker] > depth:
                continue
            count, seconds = ration.next_task(len(waiting), len(harvests), workers)
            nodes = [waiting.popleft() for _ in range(count)]
            handle(nodes)
            spent, left = search(nodes, seconds)
            load[worker] += 1
            free_at[worker] = max(free_at[worker], now + round_trip / 2) + spent
            arrival = free_at[worker] + round_trip / 2
            heapq.heappush(harvests, (arrival, next(tickets), worker, nodes, left))
        arrival, _, worker, nodes, left = heapq.heappop(harvests)
        now, load[worker] = max(now, arrival), load[worker] - 1
        handle(left)
        waiting.extend(left)
        untouched, size = len({*nodes} & {*left}), sum(node.size for node in nodes)
        ration.learn(len(nodes), untouched, not left, size)
    return now, busy


def row(total, opening, root, costs):
    work, longest = work_and_longest_path(root)
    serial, cells = opening + root.seconds, []
    for workers in WORKERS:
        seconds, busy = replay(root, workers, *costs)
        limits = {
            "workers": (work - root.seconds) / workers,
            "serial part": serial,
            "depth": longest - root.seconds,
            "messages": busy,
        }
        cells.append(f"{total / (opening + seconds):.1f}x, {max(limits, key=limits.get)}")
    return f"{total:.1f} s", f"{serial:.2f} s", f"{longest - root.seconds:.2f} s", *cells


if __name__ == "__main__":
    parser = harness.parser(__doc__)
    parser.add_argument("--files", nargs="+", default=FILES)
    arguments, costs = parser.parse_args(), message_costs()
    print(f"round trip {costs[0]:.4f} s; {costs[1]:.4f} s a task, {costs[2] * 1e6:.4f} s a MB")
    titles = [f"{workers} workers" for workers in WORKERS]
    harness.print_header("file", "one core", "serial part", "depth", *titles)
    for path in arguments.files:
        harness.print_row(path.split("/")[1], *row(*record(qm.read(arguments.data / path)), costs))
