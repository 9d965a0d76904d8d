"""The files that networkx writes."""

import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import qubo_mip as qm

WRITERS = {"edgelist": nx.write_edgelist, "graphml": nx.write_graphml, "gml": nx.write_gml}


@pytest.fixture(params=WRITERS)
def through_file(request, tmp_path):
    def through_file(graph, problem="maxcut"):
        path = tmp_path / "graph.txt"
        WRITERS[request.param](graph, path)
        return qm.read(path, problem=problem)

    return through_file


def subsets(graph):
    sizes = range(len(graph) + 1)
    return itertools.chain.from_iterable(itertools.combinations(graph, k) for k in sizes)


def path_with(*attributes, kind=nx.Graph):
    return kind((k, k + 1, own) for k, own in enumerate(attributes))


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("kind", [int, np.float64, lambda k: k / 4, lambda k: k * 1e-7])
@pytest.mark.parametrize("label", [int, "v{}".format])
def test_the_heaviest_cut(through_file, kind, label):
    graph, random = nx.relabel_nodes(nx.wheel_graph(7), label), np.random.default_rng(1)
    for edge in graph.edges:
        graph.edges[edge].update(weight=kind(int(random.integers(-5, 9))), colour="red")
    best = max(nx.cut_size(graph, side, weight="weight") for side in subsets(graph))
    problem = through_file(graph)
    assert set(problem.labels) == set(graph)
    assert qm.solve(problem).objective == pytest.approx(best, rel=1e-12)


def test_without_weights(through_file):
    assert qm.solve(through_file(nx.petersen_graph())).objective == 12


@pytest.mark.parametrize("suffix", ["graphml", "gml"])
def test_weights_of_vertices_and_isolated_ones(tmp_path, suffix):
    graph = nx.cycle_graph(6)
    graph.add_node(6)
    nx.set_node_attributes(graph, dict(enumerate([3, 1, 4, 1.5, 5, 9, 2])), "weight")
    WRITERS[suffix](graph, tmp_path / f"g.{suffix}.gz")
    free = (own for own in subsets(graph) if not graph.subgraph(own).edges)
    best = max(sum(graph.nodes[v]["weight"] for v in own) for own in free)
    problem = qm.read(tmp_path / f"g.{suffix}.gz", problem="independent-set")
    assert qm.solve(problem).objective == best


@pytest.mark.parametrize(
    ("graph", "note", "cut"),
    [
        (path_with({"capacity": 4}, {"capacity": 3}), "'capacity' is taken for the weight", 7),
        (path_with({"cost": 4, "x": 1}, {"cost": 3, "x": 1}), "'cost' is taken", 7),
        (path_with({"weight": 4}, {}), "the edge 1 2 has no 'weight'", 5),
        (nx.DiGraph(path_with({"weight": 4}, {"weight": 3})), "1 0 is listed again", 7),
        (nx.MultiGraph([(0, 1), (0, 1), (1, 2)]), "0 1 is listed again", 2),
    ],
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_choice_is_told_where_it_matters(through_file, graph, note, cut):
    with pytest.warns(UserWarning, match=note):
        assert qm.solve(through_file(graph)).objective == cut
    assert qm.solve(through_file(graph, "vertex-cover")).objective == 1


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (path_with({"length": 4, "lanes": 2}), "'length' may hold the weights"),
        (path_with({"weight": 4, "Weight": 2}), "may be the weights"),
        (path_with({"weight": "heavy"}), "the weight of the edge 0 1 is 'heavy'"),
        (path_with({"weight": float("nan")}), "not a finite number"),
        (nx.DiGraph([(0, 1, {"weight": 1}), (1, 0, {"weight": 2})]), "1 0 .* another weight"),
    ],
)
def test_doubtful_weights_are_refused(through_file, graph, message):
    with pytest.raises(qm.InputError, match=message):
        through_file(graph)


@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";"])
def test_tuples_as_labels_under_any_delimiter(tmp_path, delimiter):
    graph = nx.grid_2d_graph(2, 3)
    nx.set_edge_attributes(graph, Fraction(1, 7), "weight")
    nx.set_edge_attributes(graph, np.array([1, 2]), "bend")
    nx.write_edgelist(graph, tmp_path / "grid.csv", delimiter=delimiter)
    problem = qm.read(tmp_path / "grid.csv", problem="maxcut")
    assert set(problem.labels) == set(map(str, graph))
    assert qm.solve(problem).objective == 1


def graphml(body, keys=""):
    nodes = '<node id="a"/><node id="b"/>'
    return f"<graphml>{keys}\n<graph>{nodes}\n{body}</graph></graphml>"


def gml(body):
    return f"graph [\nnode [ id 1 ] node [ id 2 ]\n{body} ]"


EDGE = '<edge source="a" target="b"/>'
DEFAULT = '<key id="w" attr.name="weight" attr.type="double"><default>2.5</default></key>'


@pytest.mark.parametrize(
    ("name", "text", "cut"),
    [
        ("g.graphml", graphml(EDGE, DEFAULT), 2.5),
        ("g.gml", gml("edge [ source 1 target 2 weight 1e-05 ]"), 1e-5),
        ("g.edgelist", "0 1 {'weight': 0.1}\n1 2 {'weight': np.float32(0.2)}", 0.3),
        ("g.edgelist", "0 1 {'x': np.True_, 'weight': np.int64(4)}", 4),
        ("g.csv", "source,target,weight,notes\n0,1,4,{}\n1,2,3,{'year': 1999}", 7),
    ],
)
def test_weights_as_others_write_them(read, name, text, cut):
    assert qm.solve(read(name, text, problem="maxcut")).objective == cut


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.edgelist", "0 1 {}\n1 2 {'weight': 1 + 1}", "line 2: .* is '1 \\+ 1'"),
        ("g.edgelist", "0 1 {}\n1 2 {'weight': int('4')}", "line 2: .* not a finite number"),
        ("g.edgelist", "0 1 {}\n1 2 {'weight': 3", "line 2: expected"),
        ("g.edgelist", "0 1 {}\n1 2", "line 2: expected"),
        ("g.edgelist", "0 1 {}\n1 2 {'weight': 3, 'weight': 4}", "line 2: expected"),
        ("g.edgelist", "New York Oslo {}", "line 1: .* by commas"),
        ("g.graphml", graphml("<edge>"), "line 3: not valid XML"),
        ("g.graphml", graphml('<edge source="a" target="c"/>'), "'c', which is not a node"),
        ("g.graphml", graphml('<node id="a"/>'), "'a' is repeated"),
        ("g.graphml", graphml('<node id="c"><graph/></node>'), "holds 2"),
        ("g.graphml", graphml("<hyperedge/>"), "hyperedges"),
        ("g.graphml", '<!DOCTYPE g [<!ENTITY a "b">]>' + graphml(EDGE), "entities"),
        ("g.gml", gml("edge [ source 1 target 3 ]"), "undefined target 3"),
        ("g.gml", gml("edge [ source 1 target 2"), "line 3: not valid GML"),
    ],
)
def test_faults(read, name, text, message):
    with pytest.raises(qm.InputError, match=message):
        read(name, text, problem="maxcut")


def test_a_comment_that_may_be_an_edge_is_mentioned(tmp_path):
    nx.write_edgelist(nx.Graph([("%x", "a"), ("a", "b")]), tmp_path / "a.edgelist")
    with pytest.warns(UserWarning, match="line 1 may be an edge of %x"):
        assert qm.read(tmp_path / "a.edgelist", problem="maxcut").labels == ["a", "b"]
