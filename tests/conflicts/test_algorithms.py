"""Middle-sized instances, the easy cases, the infeasibility tests and the published values."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.core.problem import data_of
from qubo_mip.core.sorting import sort_by
from qubo_mip.graphs.adjacency import simple_graph
from qubo_mip.qubo.stable.odd_cycles import violated_odd_cycles

HARD = qm.generate("mstc-1", vertices=100, edges=400, conflicts=2500)


def weighted(graph, random):
    nx.set_edge_attributes(graph, {e: int(random.integers(-5, 30)) for e in graph.edges}, "weight")
    return graph


def by_flow_model(problem):
    result = qm.solve(qm.build(problem, "flow+pairs"), solver="highs")
    return result.status, result.objective


def medium_knapsack(seed):
    random = np.random.default_rng(seed)
    weights = random.integers(20, 100, 50)
    return qm.kpc(weights + 10, weights, 700, nx.gnp_random_graph(50, 0.1, seed=seed))


@pytest.mark.slow
@pytest.mark.parametrize(
    "make",
    [
        lambda seed: qm.generate("mstc-1", seed, vertices=20, edges=60, conflicts=170),
        lambda seed: qm.generate("apc", seed, size=10, conflicts=500),
        medium_knapsack,
    ],
)
@pytest.mark.parametrize("seed", range(4))
def test_our_search_agrees_with_a_plain_solver(make, seed, monkeypatch):
    monkeypatch.setattr("qubo_mip.conflicts.methods.branch._BACKTRACKING_WORK", 0)
    monkeypatch.setattr("qubo_mip.conflicts.methods.branch._TABU_STEPS", 0)
    monkeypatch.setattr("qubo_mip.conflicts.methods.branch.greedy_packing", lambda *_: None)
    monkeypatch.setattr("qubo_mip.search.tree._MEMORY_FOR_OPEN_NODES", 20_000 * seed)
    problem = make(seed)
    plain = qm.solve(qm.build(problem, qm.formulations(problem)[0]), solver="highs")
    for method in {"branch", "lagrangian", "matroid"} & set(data_of(problem).family.methods):
        ours = qm.solve(problem, method=method)
        assert (ours.status, ours.objective) == (plain.status, plain.objective)


@pytest.mark.parametrize("misfits", [0, 2])
@pytest.mark.parametrize("seed", range(10))
def test_disjoint_cliques_go_to_matroid_intersection(seed, misfits):
    random = np.random.default_rng(seed)
    graph = weighted(nx.complete_graph(9), random)
    edges = sorted(graph.edges, key=lambda e: graph.edges[e]["weight"])
    classes = [edges[k : k + 3 + seed % 2] for k in range(0, 32, 3 + seed % 2)]
    conflicts = [pair for group in classes for pair in itertools.combinations(group, 2)]
    conflicts += [(edges[k], edges[f]) for k in range(misfits) for f in (5, 9, 14, 20)]
    problem = qm.mstc(graph, conflicts)
    result = qm.solve(problem)
    assert (result.status, result.objective) == by_flow_model(problem)
    assert any("matroid intersection" in note for note in result.notes)
    assert result.nodes == 0


@pytest.mark.parametrize("seed", range(30))
def test_feasibility_on_a_cactus_is_decided_by_2_sat(seed):
    random, graph, cycles = np.random.default_rng(seed), nx.empty_graph(1), []
    for _ in range(5):
        ring = [int(random.integers(len(graph))), *range(len(graph), len(graph) + 3)]
        nx.add_cycle(graph, ring)
        cycles.append(list(nx.utils.pairwise(ring, cyclic=True)))
    pairs = [(e, f) for one, other in itertools.combinations(cycles, 2) for e in one for f in other]
    conflicts = [pairs[k] for k in random.choice(len(pairs), 5, replace=False)]
    drops = map(set, itertools.product(*cycles))
    feasible = any(all(dropped & set(pair) for pair in conflicts) for dropped in drops)
    result = qm.solve(qm.mstc(graph, conflicts), method="feasibility", presolve=False)
    assert (result.solution is not None, result.nodes) == (feasible, 0)
    assert feasible or result.proof == "2-SAT on a cactus"


def test_conflicts_within_a_line_are_dropped():
    result = qm.solve(qm.apc([[1, 2], [4, 3]], [((0, 0), (0, 1)), ((0, 0), (1, 0))]))
    assert (result.objective, result.nodes) == (4, 0)
    assert "2 conflicts are implied" in result.notes[0]


@pytest.mark.parametrize("name", ["clique partition", "independent set", "vertex cover"])
def test_an_infeasibility_test_says_that_it_was_the_proof(name):
    graph = nx.complete_graph(6)
    edges, method = list(graph.edges), f"{name.replace(' ', '-')}-test"
    for cliques, proof in ((4, f"the {name} test"), (5, None)):
        groups = [edges[k::cliques] for k in range(cliques)]
        conflicts = [pair for group in groups for pair in itertools.combinations(group, 2)]
        assert qm.solve(qm.mstc(graph, conflicts), method=method, presolve=False).proof == proof


@pytest.mark.parametrize(
    "method", ["construction", "local-search", "tabu", "tabu-thresholding", "lagrangian-heuristic"]
)
def test_heuristic_finds_a_solution_or_tells_the_fewest_violations(method):
    easy = qm.generate("mstc-1", vertices=30, edges=120, conflicts=100)
    found, best = qm.solve(easy, method=method), qm.solve(easy).objective
    assert best <= found.objective <= (3 if method == "construction" else 1.1) * best
    hopeless = qm.generate("mstc-1", vertices=30, edges=120, conflicts=1500)
    lost = qm.solve(hopeless, method=method, presolve=False)
    assert (lost.status, lost.solution) == ("unknown", None)
    assert lost.violations > 0


@pytest.mark.parametrize("method", ["frequency-tabu", "mutation-tabu"])
def test_guided_tabu_comes_close(method):
    problem = qm.generate("apc", size=15, conflicts=1200)
    result = qm.solve(problem, method=method)
    assert result.objective <= 1.01 * qm.solve(problem).objective
    assert result.solver == "highs"


@pytest.mark.slow
@pytest.mark.parametrize(
    "choice",
    [{}, {"method": "lagrangian"}, {"method": "matroid"}, {"method": "tabu"}]
    + [{"formulation": "cutset+pairs", "solver": solver} for solver in ("highs", "scip")],
    ids=str,
)
@pytest.mark.parametrize("time_limit", [0, 0.1, 0.8])
def test_a_run_cut_short_returns_a_tree_or_nothing(choice, time_limit):
    result = qm.solve(HARD, time_limit=time_limit, **choice)
    assert result.stop == "time_limit"
    assert result.status == ("unknown" if result.solution is None else "feasible")
    if result.solution is not None:
        assert nx.is_tree(nx.Graph(result.solution))
        assert result.bound < result.objective == HARD.evaluate(result.solution)


def test_start_and_gap_limit():
    problem = qm.generate("mstc-1", vertices=50, edges=200, conflicts=700)
    rough = qm.solve(problem, gap=0.2)
    assert (rough.status, rough.stop) == ("feasible", "gap_limit")
    assert qm.solve(problem, start=rough.solution, time_limit=0).objective == rough.objective
    with pytest.raises(qm.InputError, match="not a solution"):
        qm.solve(problem, start=rough.solution[1:])


def test_the_ladder_of_bounds():
    problem = qm.generate("apc", size=8, conflicts=300)
    value = {name: qm.bound(problem, name).value for name in data_of(problem).family.bounds}
    assert value["gilmore-lawler"] < value["assad-xu"] <= qm.solve(problem).objective
    assert value["lagrangian"] == pytest.approx(value["lp"], rel=1e-3)
    tree = qm.generate("mstc-1", vertices=20, edges=60, conflicts=170)
    assert qm.bound(tree, "matroid").value > qm.bound(tree, "lagrangian").value


def test_odd_cycle_is_separated():
    ring = simple_graph(7, np.arange(7), (np.arange(7) + 1) % 7)
    rows = violated_odd_cycles(ring, np.full(7, 0.5))
    assert (rows.matrix.toarray().tolist(), rows.upper.tolist()) == ([[1] * 7], [3])
    assert not violated_odd_cycles(ring, np.full(7, 3 / 7))


@pytest.mark.parametrize("size", [0, 1, 24, 25, 97, 1000])
def test_sort_by(size):
    key, order = np.random.default_rng(0).integers(50, size=size) * 1.0, np.arange(size)
    sort_by(order, key)
    assert order.tolist() == np.argsort(key, kind="stable").tolist()


def test_generators_are_seeded_and_type_2_is_feasible():
    sizes = {"vertices": 20, "edges": 60, "conflicts": 500}
    problem = qm.generate("mstc-2", seed=3, **sizes)
    assert problem.conflicts == qm.generate("mstc-2", seed=3, **sizes).conflicts
    assert len(qm.generate("mstc-1", **sizes).conflicts) == 500 > len(problem.conflicts)
    assert qm.solve(problem).status == "optimal"
    assert qm.bound(qm.mstc(nx.empty_graph(2))).value == math.inf


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("mstc_zkp/z50-200-995.gcc", 1324),
        ("mstc_zkp/z100-300-448.gcc", 4041),
        ("mstc_zkp/z100-500-1247.gcc", 4275),
        ("mstc_zkp/z100-500-type2-24740.gcc", 12652),
        ("mstc_zkp/z300-1000-96590.gcc", 71562),
        ("mstc_zkp/z200-600-5391.gcc", None),
        ("mstc_ccpr/CMST_50_245_1196_301.cms", 678),
        ("mstc_ccpr/CMST_75_555_1538_541.cms", 868),
        ("kpc/BPPC_1_0_10.txt_0.3", 570),
    ],
)
def test_published_optima(data, name, optimum):
    result = qm.solve(qm.read(data / name))
    assert (result.status, result.objective) == ("optimal" if optimum else "infeasible", optimum)


@pytest.mark.parametrize(
    ("name", "by_trees", "by_intersection"),
    [
        ("z50-200-199", 701.089, 702.793),
        ("z50-200-995", 835.68, 877.495),
        ("z100-300-448", 3893.48, 3991.18),
    ],
)
def test_bounds_reach_zhangs_table_2_2(data, name, by_trees, by_intersection):
    problem = qm.read(data / "mstc_zkp" / f"{name}.gcc")
    assert qm.bound(problem, "lagrangian").value >= 0.995 * by_trees
    assert qm.bound(problem, "matroid").value >= 0.995 * by_intersection
