import itertools
import subprocess
import sys

import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Advice, Callbacks
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch
from tests.qubo.cases import frustrated, minimum

both_solvers = pytest.mark.parametrize("solver", ["highs", "scip"])
MATRIX = frustrated(14, seed=0)


def solved(cost, callbacks, solver):
    search = SolverSearch(
        Program.binary(cost, Rows.stack([], len(cost))), Run(), callbacks, step=1.0
    )
    run_search(search, solver)
    return search


@both_solvers
@pytest.mark.parametrize("seed", range(8))
def test_lazy_rows_count_like_listed_ones(solver, seed):
    random = np.random.default_rng(seed)
    cost, weights = random.integers(-9, 4, 9), random.integers(-4, 9, (6, 9))
    limit = random.integers(-3, 12, 6)
    hidden = Rows.of_equal_length(np.tile(np.arange(9), (6, 1)), weights, limit, 9)
    points = np.array(list(itertools.product((0, 1), repeat=9)))
    best = (1.0 * points @ cost)[(points @ weights.T <= limit).all(axis=1)].min(initial=np.inf)
    search = solved(1.0 * cost, Callbacks(lazy=[hidden.violated_at]), solver)
    assert search.value == best == np.ceil(search.bound)


@both_solvers
@pytest.mark.parametrize("role", ["lazy", "node_bound"])
def test_an_exception_in_a_callback_reaches_the_caller(solver, role):
    def broken(*_):
        raise ZeroDivisionError("from the callback")

    roles = {"lazy": {"lazy": [broken]}, "node_bound": {"node_bound": broken, "replace_lp": True}}
    callbacks = Callbacks(**roles[role])
    with pytest.raises(ZeroDivisionError, match="from the callback"):
        solved(-np.ones(3), callbacks, solver)


@pytest.mark.parametrize("seed", range(10))
def test_a_node_bound_survives_the_solvers_rescaling_of_the_objective(seed):
    random = np.random.default_rng(seed)
    cost, weight = random.integers(1, 40, 10), random.integers(1, 20, 10)
    points = np.array(list(itertools.product((0, 1), repeat=10)))
    best = (points @ cost)[points @ weight >= 30].min()
    program = Program.binary(
        1.0 * cost, Rows.of_equal_length(np.arange(10)[None], -weight, -30, 10)
    )
    search = SolverSearch(
        program, Run(), Callbacks(node_bound=lambda *_: Advice(best / 2)), step=1.0
    )
    run_search(search, "scip")
    assert search.value == best


def test_a_node_bound_that_knows_nothing_still_reaches_every_leaf():
    callbacks = Callbacks(node_bound=lambda *_: Advice(-np.inf), replace_lp=True)
    search = solved(np.array([3.0, -2, -1, 5]), callbacks, "scip")
    assert search.point.tolist() == [0, 1, 1, 0]


@both_solvers
def test_thread_count_may_change_between_solves(solver):
    for threads in (1, 2, 1):
        result = qm.solve(qm.Qubo(MATRIX), "reduced", solver=solver, threads=threads)
        assert (result.status, result.objective) == ("optimal", minimum(MATRIX))


@both_solvers
def test_log_appears_only_on_request(solver, capfd):
    result = qm.solve(qm.Qubo(MATRIX), "reduced", solver=solver)
    assert capfd.readouterr() == ("", "")
    assert solver in result.versions
    qm.solve(qm.Qubo(MATRIX), "reduced", solver=solver, log=True)
    assert solver in capfd.readouterr().out.lower()


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("highs", {"mip_max_nodes": 1}),
        ("highs", {"mip_rel_gap": 5.0}),
        ("scip", {"limits/time": 0.1}),
        ("scip", {"limits/totalnodes": "0"}),
    ],
)
def test_a_limit_among_the_raw_options_proves_nothing(solver, options):
    problem = qm.Qubo(frustrated(32, seed=0))
    result = qm.solve(problem, "reduced", solver=solver, solver_options=options)
    assert result.status == "feasible"
    assert result.bound <= qm.solve(problem).objective


@pytest.mark.slow
@both_solvers
@pytest.mark.parametrize("formulation", ["reduced", "glover", "cut", "triangle"])
@pytest.mark.parametrize("time_limit", [0.05, 0.15, 0.4])
def test_a_search_cut_short_keeps_a_valid_bound(solver, formulation, time_limit, monkeypatch):
    """The incumbent is left poor, so that a bound taken from a dismantled tree would show."""
    problem = qm.Qubo(frustrated(45, seed=0))
    optimum = qm.solve(problem).objective
    monkeypatch.setattr("qubo_mip.qubo.driver._OPENING_PATIENCE", 0)
    result = qm.solve(problem, formulation, solver=solver, time_limit=time_limit)
    assert result.bound < optimum <= result.objective


@pytest.mark.parametrize(
    ("solver", "options", "message"),
    [
        ("highs", {"no_such": 1}, "no option 'no_such'"),
        ("highs", {"mip_rel_gap": "much"}, "does not accept"),
        ("highs", {"objective_bound": 0.0}, "bound wrong"),
        ("scip", {"no/such": 1}, "no option 'no/such'"),
        ("scip", {"limits/nodes": 1.5}, "does not accept"),
        (None, {"presolve": "off"}, "name it"),
    ],
)
def test_raw_options_are_checked(solver, options, message):
    with pytest.raises(qm.InputError, match=message):
        qm.solve(qm.Qubo([[1]]), solver=solver, solver_options=options)


def test_importing_the_package_loads_nothing_heavy():
    heavy = "{'pyomo', 'numba', 'highspy', 'pyscipopt', 'scipy', 'networkx'}"
    code = f"import sys, qubo_mip.cli; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
