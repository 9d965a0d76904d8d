import itertools
import math

import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.core.arrays import FREE
from qubo_mip.core.options import Options
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict, split
from qubo_mip.search.record import ScaledRecord
from qubo_mip.search.tree import Tree
from tests.qubo.cases import frustrated

SIZE = 12


class Cover(ScaledRecord):
    """The cheapest items that reach a weight; also its own node bound, less `margin`."""

    def __init__(self, seed, threads=1, margin=0.0, need=60):
        super().__init__(Run(Options(threads=threads)), 1, None)
        self.prices, self.weights = np.random.default_rng(seed).integers(1, 20, (2, SIZE))
        self.margin, self.need = margin, need
        points = np.array(list(itertools.product((0, 1), repeat=SIZE)))
        self.optimum = min((points @ self.prices)[points @ self.weights >= need], default=math.inf)

    def cost(self, point):
        return int(self.prices @ point)

    def admits(self, point):
        return self.weights @ point >= self.need

    def __call__(self, node):
        free = np.flatnonzero(node.domain == FREE)
        if self.weights @ (node.domain != 0) < self.need:
            return EXHAUSTED
        if not len(free):
            self.offer(node.domain)
            return EXHAUSTED
        return Verdict(self.cost(node.domain == 1) - self.margin, split(node.domain, free[0], 1))

    def tree(self, node_bytes=100):
        return Tree(self, self, Node(np.full(SIZE, FREE, np.int8)), self.run, node_bytes)


@pytest.mark.parametrize("node_bytes", [None, 100, 10**8])
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("seed", range(4))
def test_every_pause_leaves_a_valid_bound(seed, threads, node_bytes):
    record = Cover(seed, threads)
    tree = record.tree(node_bytes)
    while not tree.finished:
        tree.advance(7)
        assert record.dual_bound <= record.optimum <= record.primal_bound
    assert record.dual_bound == record.primal_bound
    assert record.run.notes == []


def test_a_tree_without_solutions_refutes():
    record = Cover(0, need=1000)
    record.tree().advance()
    assert record.is_refuted


def test_a_node_that_is_cut_short_stays_in_the_bound():
    class Stopped(Cover):
        def __call__(self, node):
            self.run.halt(Stop.INTERRUPTED)
            return Verdict(3.0)

    record = Stopped(0)
    record.offer(np.ones(SIZE, np.int8))
    record.tree().advance()
    assert (record.dual_bound, record.searched) == (3, False)


def test_near_ties_get_a_budget_and_in_overtime_none(monkeypatch):
    monkeypatch.setattr("qubo_mip.search.tree._FEWEST_NODES_FOR_NEAR_TIES", 1)
    record = Cover(0, margin=1000.0)
    record.offer(np.ones(SIZE, np.int8))
    record.tree().advance()
    assert record.has_margin and record.dual_bound < record.optimum
    record.run = record.run.overtime()
    record.tree().advance()
    assert record.dual_bound == record.primal_bound == record.optimum


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        (qm.Qubo(frustrated(23, seed=0)), "roof-branch:bound=roof"),
        (qm.MaxCut(np.triu(np.random.default_rng(0).integers(2, size=(70, 70)))), "sdp"),
        (qm.generate("mstc-1", vertices=30, edges=120, conflicts=500, seed=1), "branch"),
        (qm.qap(*np.random.default_rng(0).integers(50, size=(2, 9, 9))), "gilmore-lawler"),
    ],
    ids=["roof", "semidefinite", "conflicts", "quadratic"],
)
def test_threads_agree(problem, method, monkeypatch):
    monkeypatch.setattr("qubo_mip.qubo.bounds.semidefinite_node._ROUNDS_OF_A_TREE", 0)
    alone, shared = (qm.solve(problem, method=method, threads=threads) for threads in (1, 2))
    assert shared.nodes > 2
    assert (shared.status, shared.objective) == ("optimal", alone.objective)


def test_our_tree_has_a_log_and_scip_takes_the_same_bound(capfd):
    problem = qm.Qubo(frustrated(40, seed=0))
    ours = qm.solve(problem, method="sdp", log=True)
    assert "branch and bound" in capfd.readouterr().out
    theirs = qm.solve(problem, method="sdp", solver="scip")
    assert (ours.solver, theirs.solver) == (None, "scip")
    assert (theirs.status, theirs.objective) == ("optimal", ours.objective)
