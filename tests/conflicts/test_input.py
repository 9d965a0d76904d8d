import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

import qubo_mip as qm

SQUARE = nx.cycle_graph(4)
TWINS = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qm.mstc(SQUARE, [((0, 1), (0, 2))]), r"conflict .* has no edge \(0, 2\)"),
        (lambda: qm.mstc(SQUARE, [((0, 1), (1, 0))]), "with itself"),
        (lambda: qm.mstc(SQUARE, [(0, 1)]), "has no edge 0"),
        (lambda: qm.mstc(SQUARE, [((0, 1),)]), "a conflict is a pair of edges"),
        (lambda: qm.mstc(SQUARE, None), "list of pairs"),
        (lambda: qm.mstc(TWINS, [((0, 1), (1, 2))]), "parallel edges"),
        (lambda: qm.mstc(nx.DiGraph(SQUARE)), "undirected"),
        (lambda: qm.mstc({(0, 1): np.nan}), r"\(0, 1\) must be finite"),
        (lambda: qm.mstc({(0, 1): 1, (1, 0): 2}), "both orders"),
        (lambda: qm.apc([[1], [2]]), "2 rows and 1 columns"),
        (lambda: qm.apc([[np.nan]]), "finite"),
        (lambda: qm.apc([[1]], [((0, 0), (0, 1))]), r"no cell \(0, 1\)"),
        (lambda: qm.kpc([1, 2], [1], 1), "weights has 1 entries"),
        (lambda: qm.kpc({"a": 1}, {"b": 1}, 1), "no entry for 'a'"),
        (lambda: qm.kpc([1], [1], np.nan), "finite"),
        (lambda: qm.kpc([1, 1], [1, 1], 1, [(0, -1)]), "no item -1"),
        (lambda: qm.conflict_program([1, 2], [[1]]), "2 columns"),
        (lambda: qm.conflict_program([1], [[1]], [0, 0]), "lower has 2 entries"),
        (lambda: qm.mstc(SQUARE).evaluate([(0, 1)]), "has 3 edges, not 1"),
        (lambda: qm.mstc(SQUARE).evaluate([(0, 1), (1, 0)]), "twice"),
        (lambda: qm.mstc(TWINS).evaluate([(0, 1, 0), (0, 1, 1)]), "cycle"),
        (lambda: qm.kpc([1, 1], [1, 1], 2, [(0, 1)]).evaluate([0, 1]), "0 conflicts with 1"),
        (lambda: qm.solve(qm.mstc(SQUARE), "flow+stars"), r"did you mean 'flow\+star'"),
        (lambda: qm.solve(qm.mstc(SQUARE), method="tabu", solver="scip"), "no solver"),
        (lambda: qm.generate("apc", size=2, conflicts=7), "conflicts must be"),
        (lambda: qm.generate("apc", size=2), "missing"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(qm.InputError, match=message):
        call()


def test_any_labels_serve_in_models_and_files(tmp_path):
    grid = nx.grid_2d_graph(2, 2)
    nx.set_edge_attributes(grid, dict(zip(grid.edges, [1, 2, 3, 9], strict=True)), "weight")
    first, second, *_ = grid.edges
    problem = qm.mstc(grid, [(first[::-1], second)])
    for method in ("mip", None):
        model = qm.build(problem)
        assert qm.solve(problem).objective == qm.solve(model, method=method).objective == 13
        assert (model.x[first].value, model.x[second].value) == (1, 0)
    qm.export(problem, tmp_path / "grid.lp")
    assert "x_0_0_1_0" in (tmp_path / "grid.lp").read_text()


def test_incomplete_assignments():
    by_name = qm.apc({("ann", "x"): 1, ("bob", "x"): 1, ("ann", "y"): 5})
    assert qm.solve(by_name).solution == [("ann", "y"), ("bob", "x")]
    assert qm.solve(qm.apc(csr_array([[1, 5], [1, 0]]))).objective == 6
    crowded = {("ann", "x"): 1, ("bob", "x"): 1, ("bob", "y"): float("inf")}
    assert qm.solve(qm.apc(crowded)).status == "infeasible"


@pytest.mark.parametrize("solver", [None, "highs", "scip"])
def test_decimal_weights_fit_as_written_and_no_further(solver):
    for capacity, best in ((0.3, 2), (0.3 - 1e-10, 1)):
        problem = qm.kpc([1, 1], [0.1, 0.2], capacity)
        assert qm.solve(problem, solver=solver, presolve=False).objective == best
