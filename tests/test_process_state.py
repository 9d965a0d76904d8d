"""Calls that overlap in several threads leave the process as they found it."""

import gc
import os
from concurrent.futures import ThreadPoolExecutor

import pytest
import scipy.linalg  # noqa: F401 (its BLAS must be loaded before the first look)
from threadpoolctl import threadpool_info, threadpool_limits

import qubo_mip as qm
from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.core.garbage import collector_paused
from qubo_mip.core.streams import STDERR, silenced


def state():
    return os.fstat(STDERR)[:3], gc.isenabled(), [pool["num_threads"] for pool in threadpool_info()]


@pytest.mark.parametrize(
    "block", [lambda: silenced(STDERR), collector_paused, single_threaded_blas]
)
def test_blocks_may_end_in_the_order_in_which_they_began(block):
    with threadpool_limits(2, "blas"):
        before, first, second = state(), block(), block()
        first.__enter__()
        changed = state()
        second.__enter__()
        first.__exit__(None, None, None)
        between = state()
        second.__exit__(None, None, None)
        assert (between, state()) == (changed, before)


def test_solves_in_several_threads():
    def solve(_):
        model = qm.build(qm.Qubo([[-3, 4], [0, -2]]), "standard")
        return qm.solve(model, solver="scip", solver_options={"limits/nodes": 100}).objective

    solve(0)
    before = state()
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(solve, range(40))) == {-3}
    assert state() == before
