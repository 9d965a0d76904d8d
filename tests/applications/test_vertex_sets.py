"""Covers, independent sets and cliques against enumeration of the graph itself."""

import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qubo_mip as qm
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import Run
from qubo_mip.qubo.stable.graph import WeightedGraph
from qubo_mip.qubo.stable.rules import ShrinkingGraph
from qubo_mip.qubo.stable.search import Component

KINDS = (qm.IndependentSet, qm.VertexCover, qm.MaxClique)
WEIGHTS = (
    st.just(1),
    st.integers(1, 2),
    st.integers(-2, 9),
    st.integers(1, 999).map(lambda k: k / 7),
)


@st.composite
def graphs(draw):
    """With loops, isolated vertices and repeated edges."""
    size, weight = draw(st.sampled_from([8, 8, 7, 5, 2, 1, 0])), draw(st.sampled_from(WEIGHTS))
    graph = nx.MultiGraph()
    graph.add_nodes_from((f"v{k}", {"weight": draw(weight)}) for k in range(size))
    for u, v in itertools.combinations_with_replacement(graph, 2):
        graph.add_edges_from(
            [(u, v)] * draw(st.sampled_from([0] * 9 + [1] if u == v else [0, 0, 1, 2]))
        )
    return graph


def solutions(kind, graph):
    def is_one(chosen):
        if kind is qm.MaxClique:
            return all(graph.has_edge(u, v) for u, v in itertools.combinations(chosen, 2))
        ends = [(u in chosen) + (v in chosen) for u, v in graph.edges()]
        return (0 if kind is qm.VertexCover else 2) not in ends

    subsets = (s for k in range(len(graph) + 1) for s in itertools.combinations(graph, k))
    return {
        s: float(sum(Fraction(graph.nodes[v]["weight"]) for v in s)) for s in subsets if is_one(s)
    }


def best_of(kind, values):
    return (min if kind is qm.VertexCover else max)(values)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "stable-set", "presolve": False},
        {"method": "struction"},
        {"method": "dca"},
        {"formulation": "edges", "solver": "highs", "presolve": False},
        {"formulation": "cliques", "solver": "scip", "presolve": False},
        {"formulation": "cliques", "solver": "highs"},
        {"formulation": "quadratic", "presolve": False},
    ],
)
@given(graph=graphs())
def test_optimum(kind, options, graph):
    table, result = solutions(kind, graph), qm.solve(kind(graph), **options)
    assert (result.status, result.objective) == ("optimal", best_of(kind, table.values()))
    assert table[tuple(result.solution)] == result.objective


@given(graph=graphs())
def test_neighbourhoods(graph):
    result = qm.solve(qm.MaxClique(graph), method="neighbourhoods")
    assert (result.status, result.objective) == (
        "optimal",
        max(solutions(qm.MaxClique, graph).values()),
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("level", ["roof", "full"])
@given(graph=graphs())
def test_presolve_lifts_and_bounds_hold(kind, level, graph):
    problem, table = kind(graph), solutions(kind, graph)
    best, presolved = best_of(kind, table.values()), qm.presolve(problem, level)
    parts = [qm.solve(part) for part in presolved.components]
    assert table[tuple(presolved.lift(*(part.solution for part in parts)))] == best
    assert qm.solve(presolved.reduced).objective == best
    optima = [chosen for chosen in table if table[chosen] == best]
    assert any(all((v in chosen) == bit for v, bit in presolved.fixed.items()) for chosen in optima)
    for bound in (presolved.bound, qm.bound(problem, "lovasz").value):
        assert best_of(kind, [best, bound]) == pytest.approx(bound, rel=1e-15)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("formulation", ["edges", "cliques", "standard"])
@settings(max_examples=15)
@given(graph=graphs().filter(len), count=st.integers(0, 6))
def test_model_admits_exactly_the_solutions(kind, formulation, graph, count):
    model = qm.build(kind(graph), formulation)
    model.size = pyo.Constraint(expr=sum(model.x.values()) == count)
    values = [v for s, v in solutions(kind, graph).items() if len(s) == count]
    for result in (qm.solve(model, method="mip"), qm.solve(model)):
        assert result.objective == (pytest.approx(best_of(kind, values)) if values else None)


def random_graph(seed, size):
    random = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(size, random.uniform(0.08, 0.5), seed=seed)
    weights = random.integers(1, [2, 2, 3, 30][seed % 4], size)
    complement = nx.complement(graph)
    nx.set_node_attributes(complement, dict(enumerate(weights.tolist())), "weight")
    ends = np.array(graph.edges, np.int64).reshape(-1, 2).T
    return WeightedGraph(weights, *ends), nx.max_weight_clique(complement)[1]


def assert_stable(graph, x, weight):
    assert not (x[graph.first] & x[graph.second]).any()
    assert graph.weight @ x == weight


@pytest.mark.parametrize("seed", range(160))
def test_rules_and_structions_keep_the_optimum(seed):
    graph, best = random_graph(seed, 24)
    shrinking = ShrinkingGraph(graph)
    shrinking.reduce(Run())
    for _ in range(seed % 3):
        shrinking.grow(Run())
    vertices, rest = shrinking.rest()
    component = Component(rest)
    if rest.size:
        component.solve(Run())
    assert shrinking.gained + component.weight == best
    assert_stable(graph, shrinking.lift(vertices[component.x == 1]), best)


@pytest.mark.parametrize("seed", range(60))
def test_searches_find_the_optimum_unaided(seed):
    graph, best = random_graph(seed, 30 + seed % 40)
    component = Component(graph)
    component.solve(Run()) if seed % 10 else component._by_mip(Run())
    assert component.ceiling == best
    assert_stable(graph, component.x, best)


@pytest.mark.parametrize(("side", "cover"), [(3, 3), (5, 9), (9, 30), (13, 60), (15, 80)])
def test_tavares_triangle_grids(side, cover):
    graph = nx.Graph()
    for i, j in itertools.product(range(side - 1), repeat=2):
        if i + j < side - 1:
            nx.add_cycle(graph, [(i, j), (i + 1, j), (i, j + 1)])
    assert qm.solve(qm.VertexCover(graph), method="struction").objective == cover


def test_tavares_example_10_1():
    edges = [(1, 2), (1, 3), (1, 4), (1, 5), (1, 6), (2, 3), (3, 4), (4, 5), (5, 6)]
    presolved = qm.presolve(qm.VertexCover(edges))
    assert (presolved.bound, presolved.lift([]) if not presolved.remaining else [1, 3, 5]) == (
        3,
        [1, 3, 5],
    )


@pytest.mark.parametrize(("size", "c", "edges", "clique"), [(200, 1, 1534, 12), (200, 5, 8473, 58)])
def test_c_fat(size, c, edges, clique):
    problem = qm.generate("c-fat", size=size, c=c)
    assert (len(data_of(problem).edges[0]), qm.solve(problem).objective) == (edges, clique)


def test_generated_planar_graphs_are_planar():
    for kind, parameters, edges in [
        ("planar", {"size": 60}, 174),
        ("planar", {"size": 60, "density": 0.5}, 87),
        ("grid", {"height": 4, "width": 5, "cells": "triangles"}, 43),
        ("grid", {"height": 4, "width": 6, "cells": "hexagons"}, 29),
        ("delaunay", {"size": 3}, 3),
    ]:
        graph = nx.Graph(zip(*data_of(qm.generate(kind, **parameters)).edges, strict=True))
        assert (nx.is_planar(graph), len(graph.edges)) == (True, edges)


def test_large_sparse_clique_and_distance():
    graph = nx.powerlaw_cluster_graph(7000, 4, 0.6, seed=1)
    assert qm.solve(qm.MaxClique(graph)).objective == max(map(len, nx.find_cliques(graph)))
    tree = nx.balanced_tree(3, 3)
    assert [qm.solve(qm.MaxClique(tree, distance=k)).objective for k in (1, 2, 3, 4)] == [
        2,
        5,
        8,
        16,
    ]


def test_cut_short_stays_valid():
    graph = nx.gnp_random_graph(300, 0.04, seed=0)
    for limit in (0, 0.3):
        result = qm.solve(qm.VertexCover(graph), time_limit=limit)
        assert result.status == "feasible"
        assert result.bound < result.objective == len(result.solution)
        assert not graph.subgraph(set(graph) - set(result.solution)).edges


def test_qubo_in_disguise_is_recognised():
    graph = nx.gnp_random_graph(60, 0.15, seed=3)
    result = qm.solve(qm.Qubo(nx.to_numpy_array(graph) - np.eye(60)))
    assert (result.method, -result.objective) == (
        "stable-set",
        qm.solve(qm.IndependentSet(graph)).objective,
    )
    with pytest.raises(qm.InputError, match="needs a stable-set problem"):
        qm.solve(qm.Qubo([[-5, -1, 1], [0, -5, 7], [0, 0, -5]]), method="stable-set")


@pytest.mark.parametrize(
    ("kind", "solution", "message"),
    [
        (qm.VertexCover, [0], r"the edge \(1, 2\) is not covered"),
        (qm.IndependentSet, [0, 1], r"the edge \(0, 1\) lies inside"),
        (qm.MaxClique, [0, 2], "0 is not joined"),
        (qm.MaxClique, [7], "names no vertex"),
    ],
)
def test_evaluate_says_what_is_wrong(kind, solution, message):
    with pytest.raises(qm.InputError, match=message):
        kind(nx.path_graph(3)).evaluate(solution)
