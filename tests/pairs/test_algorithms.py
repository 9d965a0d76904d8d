"""The easy cases, middle-sized instances, limits and published values."""

import itertools

import networkx as nx
import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.graphs.independent_set import HeavySetSearch
from tests.conflicts.cases import Case
from tests.pairs.cases import trees_of, values_of

EDGES = list(itertools.combinations(range(5), 2))
EASY = {
    "decomposable": lambda a, b: np.add.outer(a, b),
    "balanced": lambda a, b: np.subtract.outer(a, a),
    "multiplicative": lambda a, b: np.outer(a, b),
    "comparable": lambda a, b: np.maximum.outer(a, b),
    "comparable by minima": lambda a, b: np.minimum.outer(a, b),
    "graded": lambda a, b: np.cumsum(np.add.outer(a, b) ** 2 % 7, axis=1)[:, np.argsort(b)],
}


def bottleneck_tree(Q):
    values = values_of(
        "bottleneck", "min", lambda e, f: Q[EDGES.index(e), EDGES.index(f)].item(), trees_of(EDGES)
    )
    return Case(qm.qbst(EDGES, Q), values)


@pytest.mark.parametrize("name", EASY)
@pytest.mark.parametrize("seed", range(6))
def test_easy_case_is_recognised_but_not_one_entry_away(name, seed):
    random = np.random.default_rng(seed)
    Q = EASY[name](*random.integers(1, 40, (2, len(EDGES))))
    easy = bottleneck_tree(Q)
    result = qm.solve(easy.problem)
    easy.assert_solved(result)
    kind = name.replace("balanced", "decomposable").split()[0]
    assert result.notes == (f"the costs are {kind}: linear bottleneck problems",)

    off_diagonal = np.where(np.eye(len(Q)), np.inf, Q)
    Q[*np.unravel_index(off_diagonal.argmin(), Q.shape)] = Q.max() + 1
    spoilt = bottleneck_tree(Q)
    result = qm.solve(spoilt.problem)
    spoilt.assert_solved(result)
    assert not any(kind in note for note in result.notes)


def test_factors_of_both_signs_are_no_easy_case():
    mixed = bottleneck_tree(np.outer(np.arange(10) - 4, 5 - np.arange(10) % 7))
    result = qm.solve(mixed.problem)
    mixed.assert_solved(result)
    assert not result.notes


@pytest.mark.parametrize(
    ("kind", "parameters"),
    [
        ("qbap", {"size": 7}),
        ("qbap-product", {"size": 7, "density": 0.75}),
        ("qbkp", {"size": 66, "share": 0.1}),
        ("qbst", {"vertices": 8, "edges": 20}),
        ("bandwidth", {"size": 12, "density": 0.25}),
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_our_probes_agree_with_a_plain_solver(kind, parameters, seed, monkeypatch):
    monkeypatch.setattr("qubo_mip.bottleneck.threshold.semi_greedy", lambda _: None)
    problem = qm.generate(kind, seed, **parameters)
    result = qm.solve(problem, method="top-down")
    assert (result.status, result.objective) == ("optimal", qm.solve(problem).objective)
    beyond = qm.build(problem.at_threshold(result.objective - 1))
    assert qm.solve(beyond, method="mip").status == "infeasible"


@pytest.mark.parametrize("seed", range(5))
def test_heavy_set_search_agrees_with_networkx(seed):
    graph, weights = (
        nx.gnp_random_graph(70, 0.5, seed=seed),
        np.random.default_rng(seed).integers(30, size=70),
    )
    nx.set_node_attributes(graph, dict(enumerate(weights.tolist())), "weight")
    _, heaviest = nx.max_weight_clique(graph)
    adjacent = nx.to_numpy_array(nx.complement(graph)) > 0
    x = HeavySetSearch(adjacent, weights, heaviest).advance()
    assert (weights @ x, x @ adjacent @ x) == (heaviest, 0)
    too_much = HeavySetSearch(adjacent, weights, heaviest + 1)
    assert too_much.advance() is None
    assert too_much.finished


@pytest.mark.parametrize("seed", range(3))
def test_exact_search_does_not_miss_a_planted_assignment(seed, monkeypatch):
    monkeypatch.setattr("qubo_mip.bottleneck.threshold.semi_greedy", lambda _: None)
    random = np.random.default_rng(seed)
    costs, cells = (
        random.integers(1000, size=(256, 256)),
        16 * np.arange(16) + random.permutation(16),
    )
    costs[np.ix_(cells, cells)] = random.integers(800, size=(16, 16))
    problem = qm.qbap(costs.reshape((16,) * 4))
    result = qm.solve(problem, method="top-down")
    assert (result.status, result.objective) == ("optimal", costs[np.ix_(cells, cells)].max())


def test_planted_tree_is_found():
    result = qm.solve(qm.generate("qbst-planted", vertices=30, edges=200))
    assert result.status == "optimal"
    assert result.objective <= 30


@pytest.mark.parametrize(
    ("graph", "width"),
    [
        (nx.grid_2d_graph(4, 6), 4),
        (nx.hypercube_graph(4), 7),
        (nx.petersen_graph(), 5),
        (nx.disjoint_union_all([nx.cycle_graph(30), nx.star_graph(7), nx.empty_graph(9)]), 4),
    ],
)
def test_known_bandwidths(graph, width):
    result = qm.solve(qm.bandwidth(graph))
    position = dict(result.solution)
    assert (result.status, result.objective) == ("optimal", width)
    assert max(abs(position[u] - position[v]) for u, v in graph.edges) == width


@pytest.mark.parametrize("choice", [{}, {"solver": "highs"}, {"method": "top-down"}], ids=str)
@pytest.mark.parametrize("time_limit", [0.2, 0.7])
def test_an_unfinished_probe_proves_nothing(choice, time_limit):
    result = qm.solve(qm.generate("qbap", size=32), time_limit=time_limit, **choice)
    assert (result.status, result.stop) == ("feasible", "time_limit")
    # A random solution of this size exists only above 82% of the range of the costs.
    assert result.bound < 0.82 * 32**4 / 4 < result.objective


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qm.qbst([(0, 1)], [[1, 2], [3, 4]]), "Q has 2 rows, but there are 1 edges"),
        (lambda: qm.qbst([], []), "something to choose"),
        (lambda: qm.qbst([(0, 1)], [[np.nan]]), r"Q\[0, 0\] must be finite"),
        (lambda: qm.qbap(np.ones((2, 2))), r"\(m, n, m, n\)"),
        (lambda: qm.qbap(flows=[[1]]), "both flows= and distances="),
        (lambda: qm.qbap(flows=[[2**40]], distances=[[2**40]]), r"2\^53"),
        (lambda: qm.qap(np.ones((2, 2)), [[1]]), "2 rows and 1 columns"),
        (lambda: qm.qap([[1]], [[np.inf]]), "finite"),
        (lambda: qm.qkp([[1]], [1, 2], 1), "weights has 2 entries"),
        (lambda: qm.qap([[1]], [[1]]).evaluate([(0, 1)]), r"no cell \(0, 1\)"),
        (lambda: qm.qkp([[1]], [0.5], 1).to_qubo(), "whole numbers"),
        (
            lambda: qm.build(qm.bandwidth(nx.path_graph(200))),
            "1,600,000,000 pairs.*method threshold",
        ),
        (lambda: qm.solve(qm.bandwidth(nx.path_graph(200)), "levels"), "method threshold"),
        (lambda: qm.build(qm.qap(np.ones((50, 50)), np.ones((50, 50)))), "rows.*method branch"),
        (lambda: qm.presolve(qm.qap([[1]], [[1]])), "no presolve levels"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(qm.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("name", "problem", "optimum"),
    [
        ("bandwidth/pores_1.mtx", "bandwidth", 7),
        ("bandwidth/B-ibm32.mtx.rnd", None, 11),
        ("bandwidth/C-bcspwr01.mtx.rnd", None, 5),
        ("qaplib/chr12a.dat", None, 9552),
        ("qaplib/tai12a.dat", None, 224416),
        ("qmstp/30a1.txt", None, 255),
        ("qkp/jeu_100_25_3.txt", None, 3752),
    ],
)
def test_published_optima(data, name, problem, optimum):
    result = qm.solve(qm.read(data / name, problem=problem))
    assert (result.status, result.objective) == ("optimal", optimum)


def test_published_gilmore_lawler_bound_of_nug12(data):
    problem = qm.read(data / "qaplib" / "nug12.dat")
    bounds = [
        qm.bound(problem, name).value for name in ("gilmore-lawler", "assad-xu", "lagrangian")
    ]
    assert bounds[0] == pytest.approx(493)
    assert bounds[0] < bounds[1] < bounds[2] <= 578
