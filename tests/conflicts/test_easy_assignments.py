"""The easy cases of APC, and the matchings of conflicts."""

import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.graphs.adjacency import simple_graph
from qubo_mip.graphs.easy_independent_set import heaviest_set_if_easy
from qubo_mip.graphs.matching import partition_by_matching
from tests.conflicts.cases import Case, random_costs

CLIQUES, BLOCKS = "a few disjoint cliques", "each block"


def costs_of(random, cells):
    costs = random_costs(random, len(cells))
    if random.random() < 0.2:
        costs = [10**30 * int(random.integers(-2, 3)) + int(random.integers(9)) for _ in cells]
    return dict(zip(cells, costs, strict=True))


def solved(random, cost, conflicts):
    """Check the default method against enumeration, and return its notes."""
    matchings = [()]
    for row in sorted({row for row, _ in cost}):
        matchings = [
            (*cells, (i, j))
            for cells in matchings
            for i, j in cost
            if i == row and all(j != column for _, column in cells)
        ]
    values = {
        frozenset(cells): sum(Fraction(cost[e]) for e in cells)
        for cells in matchings
        if not any(e in cells and f in cells for e, f in conflicts)
    }
    problem = qm.apc(cost, conflicts, str(random.choice(["min", "max"])))
    result = qm.solve(problem, presolve=bool(random.integers(2)))
    Case(problem, values).assert_solved(result)
    assert not any("contradicts" in note for note in result.notes)
    return " ".join(result.notes)


@pytest.mark.parametrize("spoilt", [False, True])
def test_few_cliques(spoilt):
    recognised = 0
    for seed in range(200):
        random, size = np.random.default_rng(seed), 3 + seed % 3
        cells = list(itertools.product(range(size), repeat=2))
        label = random.integers(2 + seed % 4, size=len(cells))
        conflicts = [
            (cells[e], cells[f])
            for e, f in itertools.combinations(range(len(cells)), 2)
            if (label[e] == label[f] < 3) != (spoilt and random.random() < 0.03)
        ]
        recognised += CLIQUES in solved(random, costs_of(random, cells), conflicts)
    assert spoilt or recognised > 50


def test_fewer_cliques_than_rows_can_be_feasible():
    """The proof of Theorem 71 says otherwise."""
    result = qm.solve(qm.apc(1 - np.eye(4), [((i, i), (j, j)) for j in range(4) for i in range(j)]))
    assert result.objective == 3
    assert CLIQUES in " ".join(result.notes)


def test_a_path_of_conflicts_is_no_clique():
    result = qm.solve(qm.apc(1 - np.eye(4), [((0, 0), (1, 1)), ((1, 1), (2, 2))]))
    assert result.objective == 2
    assert CLIQUES not in " ".join(result.notes)


@pytest.mark.parametrize("flaw", [None, "two cells", "joined"])
def test_blocks(flaw):
    recognised = 0
    for seed in range(150):
        random = np.random.default_rng(seed)
        starts = [0, 3, 5, 7, 9, 11]
        blocks = [list(itertools.product(range(*r), repeat=2)) for r in itertools.pairwise(starts)]
        # Cells that lead from block to block in one direction only are in no assignment.
        cells = [*itertools.chain(*blocks), (0, 4), (3, 8)] + [(7, 1)] * (flaw == "joined")
        contested = [block[random.integers(len(block))] for block in blocks]
        if flaw == "two cells":
            contested.append(((contested[0][0] + 1) % 3, (contested[0][1] + 1) % 3))
        conflicts = [p for p in itertools.combinations(contested, 2) if random.random() < 0.7]
        recognised += BLOCKS in solved(random, costs_of(random, cells), conflicts)
    assert flaw or recognised > 50


def test_many_blocks_with_bipartite_conflicts():
    cost = {(2 * k + i, 2 * k + j): int(i != j) for k in range(301) for i in (0, 1) for j in (0, 1)}
    result = qm.solve(qm.apc(cost, [((k, k), (k + 2, k + 2)) for k in range(0, 600, 2)]))
    assert (result.status, result.objective) == ("optimal", 300)
    assert BLOCKS in " ".join(result.notes)


def graphs(count, largest):
    for seed in range(count):
        size = seed % largest
        graph = nx.gnm_random_graph(size, size * (2 + seed % 5) // 3, seed=seed)
        yield graph, simple_graph(size, *np.array(graph.edges, np.int64).reshape(-1, 2).T)


def test_heaviest_independent_set():
    random = np.random.default_rng(0)
    for graph, arrays in graphs(200, 19):
        weights = random.integers(1, random.choice([3, 50, 2**44]), len(graph))
        taken = heaviest_set_if_easy(arrays, weights)
        others = nx.complement(graph)
        nx.set_node_attributes(others, dict(enumerate(weights.tolist())), "weight")
        assert not any(taken[u] and taken[v] for u, v in graph.edges)
        assert weights[taken].sum() == nx.max_weight_clique(others)[1]


def test_the_matching_is_maximum():
    for graph, arrays in graphs(600, 61):
        part = partition_by_matching(arrays)
        pairs = [(u, v) for u, v in graph.edges if part[u] == part[v]]
        assert nx.is_matching(graph, set(pairs))
        assert len(pairs) == len(graph) - len(set(part)) == len(nx.max_weight_matching(graph))


@pytest.mark.parametrize(("pairs", "status"), [(2, "unknown"), (3, "infeasible")])
def test_matching_test(pairs, status):
    """Seven edges, of which a tree needs five."""
    graph = nx.cycle_graph(6)
    graph.add_edge(0, 3, weight=0)
    conflicts = [((0, 3), (0, 1)), ((1, 2), (2, 3)), ((3, 4), (4, 5))][:pairs]
    result = qm.solve(qm.mstc(graph, conflicts), method="matching-test", presolve=False)
    assert result.status == status
    assert status == "unknown" or result.proof == "the matching test"
