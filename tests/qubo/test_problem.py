from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import coo_array, csr_matrix

import qubo_mip as qm

SMALL = qm.Qubo([[-3, 4], [0, -2]])


@pytest.mark.parametrize(
    "Q",
    [
        [[-3, 2], [2, -2]],
        np.array([[-3.0, 0], [4, -2]], np.float32),
        np.array([[-3, 127], [-123, -2]], np.int8),
        csr_matrix([[-3, 4], [0, -2]]),
        coo_array(([-3, 1, 3, -2], ([0, 0, 0, 1], [0, 1, 1, 1]))),
        {(0, 0): -3, (0, 1): Fraction(1, 3), (1, 0): Fraction(11, 3), (1, 1): -2},
        nx.Graph([(0, 0, {"weight": -3}), (0, 1, {"weight": 4}), (1, 1, {"weight": -2})]),
    ],
)
def test_every_entry_counts_as_written(Q):
    problem = qm.Qubo(Q, offset=10)
    assert [problem.evaluate(x) for x in ([0, 0], [1, 0], [0, 1], [1, 1])] == [10, 7, 8, 9]


def test_storage_is_sparse():
    size = 300_000
    result = qm.solve(qm.Qubo(coo_array(([-1, -1], ([0, 5], [size - 1, 5])), shape=(size, size))))
    assert (result.objective, len(result.solution)) == (-2, size)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qm.Qubo([[1, np.nan], [0, 1]]), r"Q\[0, 1\] must be finite"),
        (lambda: qm.Qubo({("a", "b"): np.inf}), r"Q\['a', 'b'\] must be finite"),
        (lambda: qm.Qubo(csr_matrix([[np.inf]])), "must be finite"),
        (lambda: qm.Qubo([[1]], offset=np.nan), "the offset must be finite"),
        (lambda: qm.Qubo(np.ones((2, 3))), "square"),
        (lambda: qm.Qubo([[1, 2], [3]]), "square"),
        (lambda: qm.Qubo([["1"]]), "real number"),
        (lambda: qm.Qubo([[None]]), "real number"),
        (lambda: qm.Qubo(np.array([[1j]])), "real number"),
        (lambda: qm.Qubo({"a": 1}), "must be a pair"),
        (lambda: qm.Qubo("file.txt"), "not str"),
        (lambda: qm.Qubo([[1]], sense="maximum"), "did you mean 'max'"),
        (lambda: SMALL.evaluate({0: 1}), "no value for variable 1"),
        (lambda: SMALL.evaluate({0: 1, 1: 0, 2: 0}), "not a variable"),
        (lambda: SMALL.evaluate([1, 2]), "must be 0 or 1"),
        (lambda: qm.solve([[1]]), "expected a problem"),
        (lambda: qm.solve(SMALL, "triangel"), "did you mean 'triangle'"),
        (lambda: qm.solve(SMALL, method="magic"), "unknown method"),
        (lambda: qm.solve(SMALL, solver="gurobi"), "choose from highs, scip"),
        (lambda: qm.solve(SMALL, "quadratic", solver="highs"), "HiGHS cannot"),
        (lambda: qm.solve(SMALL, method="tabu", solver="scip"), "no solver"),
        (lambda: qm.solve(SMALL, time_limit=-1), "time limit"),
        (lambda: qm.solve(SMALL, gap=np.nan), "gap"),
        (lambda: qm.solve(SMALL, threads=0), "threads"),
        (lambda: qm.solve(SMALL, seed=-1), "seed"),
        (lambda: qm.solve(SMALL, start={0: 1}), "no value"),
        (lambda: qm.bound(SMALL, "rooof"), "did you mean 'roof'"),
        (lambda: qm.presolve(SMALL, "deep"), "unknown presolve level"),
        (
            lambda: qm.solve(qm.MaxCut(nx.complete_graph(40)), method="enumerate", presolve=False),
            "up to 26",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(qm.InputError, match=message):
        call()
