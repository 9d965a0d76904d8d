"""A matrix that is symmetric but for rounding is symmetric."""

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

import qubo_mip as qm

SAMPLES = np.random.default_rng(0).normal(size=(7, 30))


@pytest.mark.parametrize("form", [list, np.array, np.transpose, csr_array])
@pytest.mark.parametrize(("rounded", "plain"), [(0.1 + 0.2, 0.3), (0.1 + 0.7, 0.8)])
def test_the_plainer_entry_counts(form, rounded, plain):
    assert qm.MaxCut(form([[0, rounded], [plain, 0]])).evaluate([0, 1]) == plain


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("kind", [qm.MaxCut, qm.Balancing, lambda graph: qm.KPartition(graph, 3)])
def test_correlations(kind, dtype):
    matrix = np.corrcoef(SAMPLES, dtype=dtype)
    assert (matrix != matrix.T).any()
    expected = qm.solve(kind(np.triu(matrix))).objective
    assert qm.solve(kind(matrix)).objective == pytest.approx(expected)


def test_what_is_left_of_a_zero():
    assert qm.MaxCut(np.array([[0, 1e-17, 1], [0, 0, 0], [1, 0, 0]])).evaluate([1, 0, 0]) == 1


@pytest.mark.parametrize(
    ("above", "below"), [(0.3, 0.300001), (10**15, 10**15 + 1), (1e-6, 2e-6), (0.5, 0)]
)
def test_a_real_difference_is_refused_even_beside_a_big_m(above, below):
    with pytest.raises(qm.InputError, match=r"graph\[0, 1\] differs"):
        qm.MaxCut(np.array([[0, above, 1e15], [below, 0, 0], [1e15, 0, 0]]))


@pytest.mark.parametrize("save", [np.save, np.savetxt])
def test_distances_in_a_file_are_not_taken_for_points(tmp_path, save):
    distances = 1 - np.corrcoef(SAMPLES)
    distances[0, 0], distances[0, 1] = -2e-16, np.nextafter(distances[1, 0], 9)
    with (tmp_path / "table").open("wb") as stream:
        save(stream, distances)
    expected = qm.solve(qm.clustering(distances=np.triu(distances, 1))).objective
    problem = qm.read(tmp_path / "table", problem="clustering")
    assert qm.solve(problem).objective == pytest.approx(expected)


def test_an_edge_in_both_directions(tmp_path):
    graph = nx.DiGraph([(0, 1, {"weight": 0.3}), (1, 0, {"weight": 0.1 + 0.2})])
    nx.write_weighted_edgelist(graph, tmp_path / "g.edges")
    assert qm.read(tmp_path / "g.edges", problem="maxcut").evaluate([0, 1]) == 0.3
