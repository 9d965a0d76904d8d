import os
import signal
import threading
import time

import pytest

import qubo_mip as qm
from qubo_mip.comparison.store import read_runs

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed")

COMPARED = ("key", "instance", "seed", "status", "objective", "bound", "rows", "lp_bound", "nodes")


def test_every_row_comes_once_although_a_worker_dies(tmp_path):
    problems = {f"torus {k}": qm.generate("torus", side=4, dimensions=2, seed=k) for k in range(8)}
    grid, path = (problems, ["standard", "glover"], ["highs", "scip"]), tmp_path / "runs.jsonl"
    rows_at_the_kill = []

    def kill_midway(process):
        while not (path.exists() and path.read_bytes().count(b"\n") >= 4):
            time.sleep(0.005)
        os.kill(process, signal.SIGKILL)
        rows_at_the_kill.append(path.read_bytes().count(b"\n"))

    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        threading.Thread(target=kill_midway, args=[cluster.workers[0].pid], daemon=True).start()
        remote = qm.compare(*grid, scheduler=cluster.scheduler_address, output=path)

    local = qm.compare(*grid)
    assert rows_at_the_kill[0] < len(local) == 32
    assert sorted(run["key"] for run in read_runs(path)) == sorted(run["key"] for run in local.runs)
    for one, other in zip(remote.runs, local.runs, strict=True):
        assert [one[field] for field in COMPARED] == [other[field] for field in COMPARED]
        assert one["status"] == "optimal"
