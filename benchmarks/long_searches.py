"""Searches of half a minute or more: on two threads, on two workers, and with a checkpoint."""

import tempfile
import time
from unittest.mock import patch

import distributed
import harness
import psutil

import qubo_mip as qm
from qubo_mip.core.checkpoints.store import Checkpoint

FILES = ["biqmac_qubo/be200.8.1.sparse", "mstc_zkp/z100-500-2495.gcc", "qaplib/nug17.dat"]
WARMING_SECONDS = 2


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )


def cores(problem):
    with local_cluster(2) as cluster, distributed.Client(cluster) as client:
        qm.solve(problem, scheduler=client, time_limit=3 * WARMING_SECONDS)
        on_workers = qm.solve(problem, scheduler=client)
    one, on_threads = qm.solve(problem), qm.solve(problem, threads=2)
    assert {(own.status, own.objective) for own in (one, on_threads, on_workers)} == {
        ("optimal", one.objective)
    }
    shared = [
        f"{own.seconds:.1f} s, {one.seconds / own.seconds:.2f}x" for own in (on_threads, on_workers)
    ]
    return one.nodes, f"{one.seconds:.1f} s", *shared


def checkpoints(problem):
    """The cost is the processor time of the writes; the memory is sampled at each of them."""
    write, costs, sizes, memory = Checkpoint._write, [], [], []

    def timed_write(checkpoint):
        before = time.thread_time()
        write(checkpoint)
        costs.append(time.thread_time() - before)
        sizes.append(checkpoint.path.stat().st_size)
        memory.append(psutil.Process().memory_info().rss)

    qm.solve(problem, time_limit=WARMING_SECONDS)
    with tempfile.TemporaryDirectory() as folder:
        with patch.object(Checkpoint, "_write", timed_write):
            whole = qm.solve(problem, checkpoint=f"{folder}/whole")
        options = {"checkpoint": f"{folder}/sliced", "time_limit": whole.seconds / 10}
        slices = [qm.solve(problem, **options)]
        while slices[-1].stop == "time_limit":
            slices.append(qm.solve(problem, **options))
    assert (slices[-1].status, slices[-1].objective) == ("optimal", whole.objective)
    return (
        f"{sum(costs) / whole.seconds:.2%}",
        f"{max(sizes) / 1e6:.1f} MB",
        f"{memory[0] / 1e6:.0f} MB, {max(memory) / 1e6:.0f} MB",
        len(slices),
        f"{sum(own.nodes for own in slices) / whole.nodes:.2f}",
    )


TABLES = {
    "cores": (cores, ["nodes", "one core", "two threads", "two workers"]),
    "checkpoints": (
        checkpoints,
        ["writing", "largest file", "memory: first, peak", "slices", "their nodes, over one run's"],
    ),
}

if __name__ == "__main__":
    parser = harness.parser(__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("--files", nargs="+", default=FILES)
    arguments = parser.parse_args()
    measure, titles = TABLES[arguments.table]
    harness.print_header("file", *titles)
    for path in arguments.files:
        harness.print_row(path.split("/")[1], *measure(qm.read(arguments.data / path)))
