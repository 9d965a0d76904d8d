import json
import math
from fractions import Fraction

import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.core.exact import exact_integers
from qubo_mip.core.plain import plain
from qubo_mip.core.run import Run
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.search.judge import conclude
from qubo_mip.search.record import SolutionRecord


def record_for(*coefficients):
    """Each solution is its own value."""
    tolerance = Tolerance(*exact_integers(list(coefficients), str))
    return SolutionRecord(Run(), 1, Fraction, tolerance)


@pytest.mark.parametrize(
    ("coefficients", "objective", "gap", "status"),
    [
        ((1, 10**15), 10**15, 1, "feasible"),
        ((0.01, 1e9 + 0.37), 1e9, 0.01, "feasible"),
        ((Fraction(1, 1000), 10**12), 10**12, 0.001, "feasible"),
        ((0.1, 0.2), 0.3, 1e-16, "optimal"),
        ((math.pi, math.e), 1000, 0.9e-6, "optimal"),
        ((math.pi, math.e), 1000, 1.1e-6, "feasible"),
        ((math.pi * 1e9, math.e * 1e9), 0.02, 1e-9, "feasible"),
        ((math.pi, math.e), 0, 0.9e-12, "optimal"),
        ((math.pi, math.e), 0, 1.1e-12, "feasible"),
        ((math.pi * 1e-13, 1), 0, 1e-14, "feasible"),
    ],
)
def test_what_gap_a_proof_may_leave(coefficients, objective, gap, status):
    record = record_for(*coefficients)
    record.offer(objective)
    record.claim(Fraction(objective) - Fraction(gap), "a bound")
    assert conclude(record).status == status


@pytest.mark.parametrize("claim", [7, math.inf])
@pytest.mark.parametrize("comes_first", [True, False])
def test_a_bound_beyond_a_solution_is_dropped_with_its_source(claim, comes_first):
    record = record_for(1)
    record.claim(2, "a sound bound")
    steps = [lambda: record.claim(claim, "a solver"), lambda: record.offer(5)]
    for step in steps if comes_first else reversed(steps):
        step()
    record.claim(5, "a solver")
    result = conclude(record)
    assert (result.status, result.objective, result.bound) == ("feasible", 5, 2)
    assert result.notes == ("a solution contradicts a solver, so its bound was dropped",)


def test_without_a_solution_only_an_infinite_bound_proves_anything():
    record = record_for(1)
    record.claim(10**99, "a bound")
    assert conclude(record).status == "unknown"
    record.claim(math.inf, "a test")
    assert (conclude(record).status, conclude(record).proof) == ("infeasible", "a test")


def test_the_gap_at_an_objective_of_zero_is_infinite():
    record = record_for(1)
    record.offer(0)
    record.claim(-4, "a bound")
    result = conclude(record)
    assert result.gap == math.inf
    assert "gap         infinite" in str(result)
    assert json.loads(json.dumps(plain(result), allow_nan=False))["gap"] is None


@pytest.mark.parametrize("as_model", [False, True])
def test_a_solver_that_lies_is_caught_by_a_descent(as_model, monkeypatch):
    def lie(self):
        self._search.offer(np.zeros(self._search.program.width))
        self._search.raise_bound(math.inf)

    monkeypatch.setattr("qubo_mip.mip.highs.Highs.solve", lie)
    monkeypatch.setattr("qubo_mip.qubo.driver._OPENING_PATIENCE", 0)
    problem = qm.Qubo([[-2, 3, 3], [0, -3, 3], [0, 0, -1]])
    if as_model:
        result = qm.solve(qm.build(problem), method="mip")
    else:
        result = qm.solve(problem, "standard", solver="highs", presolve=False)
    assert (result.status, result.objective) == ("optimal", -3)
    assert any("contradicts" in note and "highs" in note for note in result.notes)
