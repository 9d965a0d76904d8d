import signal

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import block_diag

import qubo_mip as qm
from tests.qubo.cases import frustrated, minimum

HARD = qm.Qubo(frustrated(160, seed=1))


def torus(side, seed):
    graph = nx.grid_2d_graph(side, side, periodic=True)
    random = np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {e: int(random.integers(-9, 10)) for e in graph.edges}, "weight")
    return qm.MaxCut(graph)


def assert_open_but_consistent(result, stop):
    assert (result.status, result.stop) == ("feasible", stop)
    assert result.bound < result.objective == HARD.evaluate(result.solution)


def test_components_are_solved_apart_and_the_tiny_ones_together():
    blocks = [frustrated(size, seed) for seed, size in enumerate([26, 25] + [8] * 40)]
    result = qm.solve(qm.Qubo(block_diag(blocks)))
    assert (result.status, result.objective) == ("optimal", sum(map(minimum, blocks)))
    assert any("components: method enumerate" in note for note in result.notes)
    assert any("2 components: method sdp" in note for note in result.notes)


def test_sparse_and_dense_methods_agree_and_each_is_chosen_where_it_suits():
    problem = torus(10, seed=0)
    chosen = qm.solve(problem)
    assert (chosen.method, chosen.formulation, chosen.solver) == ("mip", "cut", "highs")
    for other in (qm.solve(problem, method="sdp"), qm.solve(problem, solver="scip")):
        assert (other.status, other.objective) == ("optimal", chosen.objective)
    assert qm.solve(qm.Qubo(frustrated(40, seed=0))).method == "sdp"


@pytest.mark.parametrize("formulation", ["cut", "triangle"])
def test_scip_takes_over_when_the_root_does_not_close(formulation, monkeypatch):
    monkeypatch.setattr("qubo_mip.qubo.driver._OPENING_PATIENCE", 0)
    matrix = -nx.laplacian_matrix(nx.gnp_random_graph(16, 0.8, seed=1)).toarray()
    result = qm.solve(qm.Qubo(matrix), formulation)
    assert (result.status, result.objective, result.solver) == ("optimal", minimum(matrix), "scip")
    assert "enumeration" not in result.phases


def test_real_coefficients_are_proved_beyond_the_reach_of_enumeration():
    problem = qm.Qubo(frustrated(36, seed=3, density=0.2, real=True))
    results = [qm.solve(problem), qm.solve(problem, "cut"), qm.solve(problem, "reduced")]
    assert {(result.status, result.objective) for result in results} == {
        ("optimal", results[0].objective)
    }


def test_a_margin_that_could_hide_a_better_solution_is_not_called_optimal(monkeypatch):
    noise = np.random.default_rng(0).integers(10**14, size=(30, 30))
    matrix = frustrated(30, seed=0, density=0.2).astype(object) * noise
    assert qm.solve(qm.Qubo(matrix), "reduced", presolve=False).status == "optimal"
    monkeypatch.setattr("qubo_mip.qubo.driver.close_margin", lambda *_: None)
    result = qm.solve(qm.Qubo(matrix), "reduced", presolve=False)
    assert (result.status, result.stop) == ("feasible", "completed")
    assert result.bound < result.objective
    assert any("margin for rounding" in note for note in result.notes)


@pytest.mark.parametrize(
    "choice",
    [{}, {"solver": "highs"}, {"method": "tabu"}]
    + [{"formulation": name} for name in ("standard", "triangle", "cut", "quadratic")],
    ids=str,
)
@pytest.mark.parametrize("time_limit", [0, 0.4])
def test_time_limit_leaves_a_solution_and_a_bound(choice, time_limit):
    assert_open_but_consistent(qm.solve(HARD, time_limit=time_limit, **choice), "time_limit")


def test_gap_limit():
    result = qm.solve(HARD, gap=0.2)
    assert_open_but_consistent(result, "gap_limit")
    assert 0 < result.gap <= 0.2


def test_ctrl_c_returns_the_best_so_far_and_restores_the_handler():
    pressed = []

    def press_once(progress):
        if progress.gap < 0.3 and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    assert_open_but_consistent(qm.solve(HARD, progress=press_once), "interrupted")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_progress_only_improves_and_never_passes_the_optimum():
    seen = []
    result = qm.solve(torus(10, seed=1), progress=seen.append)
    objectives, bounds = [p.objective for p in seen], [p.bound for p in seen]
    assert objectives == sorted(objectives)
    assert bounds == sorted(bounds, reverse=True)
    assert objectives[-1] == result.objective == bounds[-1]


@pytest.mark.parametrize("flip", [0, 1])
def test_a_start_is_never_lost(flip):
    problem = torus(10, seed=2)
    best = qm.solve(problem)
    start = {label: bit ^ flip for label, bit in best.solution.items()}

    def stop_at_once(progress):
        if progress.objective == best.objective:
            raise StopIteration

    with pytest.raises(StopIteration):
        qm.solve(problem, method="enumerate", start=start, progress=stop_at_once)
    assert qm.solve(problem, start=start, time_limit=0).objective == best.objective


def test_same_seed_same_solution():
    problem = qm.MaxCut(nx.gnp_random_graph(35, 0.3, seed=0))
    assert qm.solve(problem, seed=7).solution == qm.solve(problem, seed=7).solution


@pytest.mark.parametrize("density", [0.01, 0.5])
def test_tabu_finds_a_planted_optimum(density):
    random = np.random.default_rng(0)
    side = random.integers(2, size=400)
    graph = nx.gnp_random_graph(400, density, seed=0)
    weights = {(u, v): 1 if side[u] != side[v] else -1 for u, v in graph.edges}
    result = qm.solve(qm.MaxCut(weights), method="tabu", presolve=False)
    assert result.objective == sum(weight for weight in weights.values() if weight > 0)


@pytest.mark.parametrize(
    ("name", "format", "optimum"),
    [
        ("biqmac_qubo/gka2d.sparse", None, -6579),
        ("biqmac_qubo/gka5d.sparse", None, -11626),
        ("biqmac_qubo/be100.1.sparse", None, -19412),
        ("biqmac_qubo/be120.3.1.sparse", None, -13067),
        ("biqmac_qubo/gka10b.sparse", None, -154),
        ("biqmac_rudy/g05_60.0", "rudy", 536),
        ("biqmac_rudy/pm1s_100.0", "rudy", 127),
        ("biqmac_ising/t2g20_5555", "rudy", 24838942),
        ("biqmac_ising/t3g6_5555", "rudy", 17434469),
        ("gset/G11.txt", "rudy", 564),
    ],
)
def test_published_optima(data, name, format, optimum):
    result = qm.solve(qm.read(data / name, format))
    assert (result.status, result.objective) == ("optimal", optimum)
