"""Each kind of tree, in slices, on threads and on a cluster, against its plain run.

The differential tests do the same on smaller problems, against enumeration.
"""

import re
from functools import cache

import pytest

import qubo_mip as qm
from tests.long_runs.cases import CASES, answer, assert_is_valid, unaided
from tests.long_runs.mishaps import shaky_cluster, stopped_after

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("name", CASES)]


@cache
def plain(name):
    make, options = CASES[name]
    result = qm.solve(make(), **options)
    assert result.status == "optimal"
    return result


def test_ten_slices_take_hardly_more_nodes_than_one_run(name, tmp_path):
    expected, path = plain(name), tmp_path / "run.checkpoint"
    with stopped_after(10**9) as count:
        whole = unaided(name, checkpoint=tmp_path / "whole")
    slices, nodes_a_slice = [], 1 + next(count) // 10
    while not slices or slices[-1].stop == "interrupted":
        with stopped_after(nodes_a_slice):
            slices.append(unaided(name, checkpoint=path))
        assert_is_valid(slices[-1], expected.objective)
        assert len(slices) < 20
    assert len(slices) > 2 and any(re.search(r"\d open node", own.notes[-1]) for own in slices)
    assert answer(slices[-1]) == answer(whole) == answer(expected)
    assert sum(own.nodes for own in slices) <= 1.3 * whole.nodes
    again = unaided(name, checkpoint=path)
    assert (answer(again), again.nodes) == (answer(expected), 0)


def test_threads(name):
    assert answer(unaided(name, threads=3)) == answer(plain(name))


def test_workers_that_come_and_go(name):
    expected, history = plain(name), []
    with shaky_cluster(seed=0) as scheduler:
        result = unaided(name, scheduler=scheduler, progress=history.append)
    assert answer(result) == answer(expected)
    assert result.notes[-1].startswith("the cluster searched")
    for progress in history:
        assert_is_valid(progress, expected.objective)


def test_a_cluster_with_a_checkpoint(name, tmp_path):
    expected, options = plain(name), {"checkpoint": tmp_path / "run.checkpoint"}
    for seed, nodes in enumerate([5, 20, 80, 10**9]):
        with shaky_cluster(seed) as scheduler, stopped_after(nodes):
            result = unaided(name, scheduler=scheduler, **options)
        assert_is_valid(result, expected.objective)
    assert answer(result) == answer(expected)
