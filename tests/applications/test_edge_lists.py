"""A list may hold edges or the rows of a matrix."""

import networkx as nx
import numpy as np
import pytest

import qubo_mip as qm

PATH = nx.Graph([(0, 1, {"weight": 2}), (1, 2, {"weight": 3})])


@pytest.mark.parametrize(
    ("graph", "cut"),
    [
        ([(0, 1)], 1),
        ([(0, 1), (1, 2)], 2),
        (((1, 2), (2, 3)), 2),
        ([(0, 1), (2, 0)], 2),
        ([[0, 1], [1, 2], [2, 3]], 3),
        ([["a", "b"], ["b", "c"]], 2),
        ({(0, 1), (1, 2)}, 2),
        ([(0, 1, 2), (1, 2, 0.5)], 2.5),
        ([(0, 1, 1), (1, 2, 2), (0, 2, 3)], 5),
        (PATH.edges, 5),
        (PATH.edges(data="weight"), 5),
        (list(PATH.edges(data=True)), 5),
        (nx.MultiGraph(PATH).edges, 5),
        ([], 0),
        ([[0, 7], [7, 0]], 7),
        ([(0, 7), (0, 0)], 7),
        ([[1, 1], [1, 1]], 1),
        ([[0.5, 2], [2, 1]], 2),
        ([(0, 1, 2), (1, 0, 3), (2, 3, 0)], 5),
        ([[4, 1, 0], [1, 4, 2], [0, 2, 4]], 3),
        (np.array([[0, 1], [1, 2]]), 1),
    ],
)
def test_maximum_cut(graph, cut):
    assert qm.solve(qm.MaxCut(graph)).objective == cut


@pytest.mark.parametrize("kind", [qm.MaxCut, qm.Balancing, qm.bandwidth])
@pytest.mark.parametrize("graph", [[[0, 1], [1, 2]], [(0, 1, 2), (1, 2, 3), (2, 3, 4)]])
def test_what_may_be_either_is_refused(graph, kind):
    with pytest.raises(qm.InputError, match="edges or an adjacency matrix"):
        kind(graph)


def test_the_kin_of_maximum_cut():
    edges = [(0, 1), (1, 2)]
    assert qm.KPartition(edges, 2).evaluate({0: 0, 1: 0, 2: 0}) == 2
    assert qm.Balancing(edges).evaluate({0: 0, 1: 1, 2: 0}) == 2
    assert repr(qm.bandwidth(edges)) == "<bandwidth: 3 vertices, 2 edges>"


def test_a_frame_may_capitalise_its_weights():
    frame = pytest.importorskip("pandas").DataFrame({"source": [0], "target": [1], "Weight": [7]})
    assert qm.MaxCut(frame).evaluate([0, 1]) == 7
