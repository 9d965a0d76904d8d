import itertools

import networkx as nx
import numpy as np
import pytest

import qubo_mip as qm


@pytest.mark.parametrize("seed", range(10))
def test_ising_agrees_with_enumeration(seed):
    random = np.random.default_rng(seed)
    h, J = random.normal(size=7), random.integers(-3, 4, (7, 7))
    energy = {
        s: h @ s + np.array(s) @ J @ s + 2.5 for s in itertools.product((-1, 1), repeat=len(h))
    }
    problem = qm.Ising(h, J, offset=2.5)
    model = qm.build(problem)
    for result in (qm.solve(problem), qm.solve(model), qm.solve(model, method="mip")):
        assert result.objective == pytest.approx(min(energy.values()))
        assert energy[tuple(result.solution.values())] == min(energy.values())


def test_ising_labels_come_from_fields_and_couplings():
    result = qm.solve(qm.Ising({"a": 1, "alone": -1}, {("a", "b"): 2}))
    assert (result.objective, result.solution) == (-4, {"a": -1, "alone": 1, "b": 1})


@pytest.mark.parametrize("seed", range(10))
def test_maxcut_agrees_with_enumeration(seed):
    random = np.random.default_rng(seed)
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(8))
    graph.add_weighted_edges_from(random.integers([0, 0, -3], [7, 7, 9], (16, 3)).tolist())
    best = max(
        sum(weight for u, v, weight in graph.edges(data="weight") if side[u] != side[v])
        for side in itertools.product((0, 1), repeat=8)
    )
    result = qm.solve(qm.MaxCut(graph))
    assert (result.status, result.objective, len(result.solution)) == ("optimal", best, 8)


def test_an_adjacency_matrix_names_each_edge_once():
    full = nx.to_numpy_array(nx.petersen_graph())
    for matrix in (full, np.triu(full), np.tril(full)):
        assert qm.solve(qm.MaxCut(matrix)).objective == 12
    with pytest.raises(qm.InputError, match="symmetric or triangular"):
        qm.MaxCut([[0, 1], [2, 0]])


def test_fields_and_couplings_must_fit():
    with pytest.raises(qm.InputError, match="h has 1 entries, but J has 2 rows"):
        qm.Ising([1], np.ones((2, 2)))
