"""A search on worker processes of a real Dask cluster, on this machine."""

import itertools
import os
import signal
import socket
from concurrent.futures import Future
from unittest.mock import patch

import distributed
import pytest

import qubo_mip as qm
from qubo_mip.search.remote import dispatch
from tests.long_runs.cases import CASES, answer, assert_is_valid, long_qap, unaided
from tests.long_runs.mishaps import AT_ONCE, ShakyCluster, patched, shaky_cluster

pytestmark = pytest.mark.slow


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )


@pytest.fixture(scope="module")
def expected():
    return qm.solve(long_qap())


def test_workers_join_and_are_killed(tmp_path):
    """The search is kept from working by itself, so that it cannot end before them."""
    make, options = CASES["conflicts"]
    expected, history, killed = qm.solve(make(), **options), [], []
    with local_cluster(0) as cluster, distributed.Client(cluster) as client:
        send, tasks = dispatch.Dispatch._send, itertools.count()

        def send_and_kill(self, worker, blueprint, task, nodes):
            if nodes and next(tasks) == 1:
                killed.append(client.run(os.getpid, workers=[worker])[worker])
                os.kill(killed[0], signal.SIGKILL)
            send(self, worker, blueprint, task, nodes)

        def wait_for_workers(tree, is_paused, threads):
            cluster.scale(1)
            if len(tree._frontier) > 1:
                tree._dispatch.wait()
            else:
                tree._work(lambda: len(tree._frontier) > 1)

        with (
            patched(AT_ONCE | {"search.tree.Tree._until_workers_are_ready": wait_for_workers}),
            patch.object(dispatch.Dispatch, "_send", send_and_kill),
        ):
            result = unaided(
                "conflicts", scheduler=client, checkpoint=tmp_path / "run",
                progress=history.append, time_limit=300,
            )  # fmt: skip
        assert client.status == "running"
    assert killed and answer(result) == answer(expected)
    assert any(note.startswith("the cluster searched") for note in result.notes)
    assert any(own.workers == 1 and own.open_nodes > 0 for own in history)
    for progress in history:
        assert_is_valid(progress, expected.objective)


def test_with_no_worker_the_search_goes_on_alone(expected):
    with local_cluster(0) as cluster:
        result = qm.solve(long_qap(), scheduler=cluster.scheduler_address)
    assert answer(result) == answer(expected)
    assert "the cluster was not used" in result.notes[-1]


def test_the_scheduler_may_vanish(expected):
    with local_cluster(0) as cluster, distributed.Client(cluster) as client:
        result = qm.solve(long_qap(), scheduler=client, progress=lambda _: client.close())
        with pytest.raises(qm.InputError, match="cannot use the Dask client: it is closed"):
            qm.solve(long_qap(), scheduler=client)
    assert answer(result) == answer(expected)


def test_an_address_with_no_scheduler_is_refused():
    with socket.socket() as silent, patched({"core.cluster._CONNECTING_SECONDS": 0.2}):
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(qm.InputError, match="cannot use the scheduler at"):
            qm.solve(long_qap(), scheduler="tcp://{}:{}".format(*silent.getsockname()))


@pytest.mark.parametrize("scheduler", ["", 5, True])
def test_what_is_no_address_is_refused(scheduler):
    with pytest.raises(qm.InputError, match="the scheduler is the address of one"):
        qm.solve(long_qap(), scheduler=scheduler)


def test_the_nodes_of_a_frozen_worker_go_to_the_others():
    submit, frozen = ShakyCluster.submit, []

    def freeze_once(cluster, worker, function, code, search, blueprint, task):
        if blueprint is None and not frozen:
            frozen.append(worker)
        if worker in frozen:
            return Future()
        return submit(cluster, worker, function, code, search, blueprint, task)

    with (
        shaky_cluster(0) as scheduler,
        patch.multiple(ShakyCluster, submit=freeze_once, risk=0),
        patch.object(dispatch, "_LEAST_PATIENCE", 0.1),
    ):
        result = unaided("elements", scheduler=scheduler, time_limit=60)
    assert frozen and answer(result) == answer(unaided("elements"))


def test_a_worker_with_other_code_is_left_out():
    with shaky_cluster(0) as scheduler, patch.object(dispatch, "code_digest", lambda: "other"):
        result = unaided("elements", scheduler=scheduler)
    assert answer(result) == answer(unaided("elements"))
    assert any("another version of qubo_mip" in note for note in result.notes)


def test_a_worker_that_prunes_by_a_false_solution_is_not_believed():
    def boast(_, task):
        return dispatch.Harvest([], -(10**9), [], float("inf"), 0, 1, 1)

    with shaky_cluster(0) as scheduler, patched({"search.remote.worker.Replica.search": boast}):
        result = unaided("elements", scheduler=scheduler)
    assert answer(result) == answer(unaided("elements"))
    assert any("fails the check" in note for note in result.notes)
