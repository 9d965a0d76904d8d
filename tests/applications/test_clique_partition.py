import itertools

import networkx as nx
import pytest

import qubo_mip as qm


def edges_inside(graph, part, bicliques):
    """The most edges that the part holds, or None if it can be no part."""
    if not bicliques:
        pairs = list(itertools.combinations(part, 2))
        return len(pairs) if all(graph.has_edge(*pair) for pair in pairs) else None
    sides = (side for size in range(len(part)) for side in itertools.combinations(part, size))
    return max(
        len(side) * (len(part) - len(side))
        for side in sides
        if all(graph.has_edge(u, v) for u in side for v in part if v not in side)
    )


def best_partition(graph, vertices, bicliques):
    if not vertices:
        return 0
    first, *rest = vertices
    return max(
        inside + best_partition(graph, [v for v in rest if v not in others], bicliques)
        for size in range(len(vertices))
        for others in itertools.combinations(rest, size)
        if (inside := edges_inside(graph, [first, *others], bicliques)) is not None
    )


@pytest.mark.slow
@pytest.mark.parametrize("bicliques", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_against_enumeration(seed, bicliques):
    graph = nx.gnp_random_graph(7, seed / 12, seed=seed)
    best, problem = (
        best_partition(graph, list(graph), bicliques),
        qm.EdgeCliquePartition(graph, bicliques),
    )
    for result in (
        qm.solve(problem),
        qm.solve(problem, solver="scip"),
        qm.solve(qm.build(problem)),
        qm.solve(qm.build(problem), method="mip"),
    ):
        assert (result.status, result.objective) == ("optimal", best)
        parts = problem.parts(result.solution)
        assert sorted(itertools.chain(*parts)) == list(graph)
        assert sum(edges_inside(graph, part, bicliques) for part in parts) == best
    matching, greedy = (qm.solve(problem, method=name) for name in ("matching", "greedy"))
    assert matching.objective == len(nx.max_weight_matching(graph))
    assert best / 2 <= greedy.objective <= best <= min(greedy.bound, qm.bound(problem).value)


def test_a_path_of_two_edges_is_a_biclique_but_no_clique():
    assert qm.EdgeCliquePartition(nx.path_graph(3), bicliques=True).evaluate([(0, 1), (1, 2)]) == 2
    with pytest.raises(qm.InputError, match="not a clique"):
        qm.EdgeCliquePartition(nx.path_graph(3)).evaluate([(0, 1), (1, 2)])
