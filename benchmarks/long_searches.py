"""Searches of half a minute or more: on two threads, on two workers, and with a checkpoint."""

import tempfile
import time
from statistics import geometric_mean
from unittest.mock import patch

import distributed
import harness
import psutil

import qubo_mip as qm
from qubo_mip.core.checkpoints.store import Checkpoint

FILES = ["biqmac_qubo/gka5e.sparse", "mstc_zkp/z100-500-2495.gcc", "qaplib/tai17a.dat"]
WARMING_SECONDS = 2


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )


def cores(problem, seeds):
    """Geometric means: a search varies much with the moment at which it finds its optimum."""
    with local_cluster(2) as cluster, distributed.Client(cluster) as client:
        qm.solve(problem, scheduler=client, time_limit=3 * WARMING_SECONDS)
        on_workers = [qm.solve(problem, scheduler=client, seed=seed) for seed in seeds]
    alone, on_threads = (
        [qm.solve(problem, threads=k, seed=seed) for seed in seeds] for k in (1, 2)
    )
    runs = alone, on_threads, on_workers
    answers = {(result.status, result.objective) for own in runs for result in own}
    assert answers == {("optimal", alone[0].objective)}
    one, *shared = (geometric_mean(result.seconds for result in own) for own in runs)
    nodes = round(geometric_mean(result.nodes for result in alone))
    return nodes, f"{one:.1f} s", *(f"{own:.1f} s, {one / own:.2f}x" for own in shared)


def checkpoints(problem, seeds):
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
            whole = qm.solve(problem, seed=seeds[0], checkpoint=f"{folder}/whole")
        options = {
            "seed": seeds[0],
            "checkpoint": f"{folder}/sliced",
            "time_limit": whole.seconds / 10,
        }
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
    parser.add_argument("--seeds", nargs="+", type=int, default=[0])
    arguments = parser.parse_args()
    measure, titles = TABLES[arguments.table]
    harness.print_header("file", *titles)
    for path in arguments.files:
        harness.print_row(
            path.split("/")[1], *measure(qm.read(arguments.data / path), arguments.seeds)
        )
