"""Costs with a free diagonal, linearizable trees, and the cut bound."""

import itertools

import networkx as nx
import numpy as np
import pytest

import qubo_mip as qm
from tests.conflicts.cases import Case
from tests.pairs.cases import random_matrix, trees_of, values_of

EDGES = list(itertools.combinations(range(5), 2))[:9]
TREES = list(trees_of(EDGES))


def patterned(random, combine, size, least):
    """A matrix of Python ints, small or huge, with a zero or a random diagonal."""
    scale = [1, 1, 10**7, 10**25][random.integers(4)]
    a, b, diagonal = (
        random.integers(least, random.choice([2, 30]), size).astype(object) * scale
        + random.integers(2, size=size)
        for _ in range(3)
    )
    Q = combine.outer(a, a if random.random() < 0.3 else b)
    np.fill_diagonal(Q, diagonal * int(random.integers(2)))
    return Q


def spoil(random, Q):
    e, f = random.choice(len(Q), 2, replace=False)
    Q[e, f] += int(random.choice([-1, 1]))


def notes_of(goal, problem, Q, solutions):
    place = {label: k for k, label in enumerate(problem.labels)}
    values = values_of(goal, problem.sense, lambda e, f: Q[place[e], place[f]], solutions)
    result = qm.solve(problem)
    Case(problem, values).assert_solved(result)
    return " ".join(result.notes)


def bottleneck_notes(kind, Q, sense):
    if kind == "tree":
        return notes_of("bottleneck", qm.qbst(EDGES, Q, sense), Q, TREES)
    if kind == "assignment":
        solutions = [list(enumerate(order)) for order in itertools.permutations(range(3))]
        return notes_of("bottleneck", qm.qbap(Q.reshape(3, 3, 3, 3), sense=sense), Q, solutions)
    subsets = [s for k in range(1, 5) for s in itertools.combinations(range(9), k)]
    problem = qm.bottleneck_program(Q, [range(9)], 8, 9, sense)
    subsets += [(0, *s) for s in subsets if len(s) == 4 and 0 not in s]
    return notes_of("bottleneck", problem, Q, [s for s in subsets if 8 <= sum(s) <= 9])


@pytest.mark.parametrize("kind", ["tree", "assignment", "program"])
@pytest.mark.parametrize(("combine", "least"), [(np.add, -20), (np.multiply, 0)])
def test_bottleneck_with_a_free_diagonal(kind, combine, least):
    for seed in range(40):
        random, sense = np.random.default_rng(seed), ["min", "max"][seed % 2]
        Q = patterned(random, combine, 9, least)
        assert "linear bottleneck problems" in bottleneck_notes(kind, Q, sense)
        spoil(random, Q)
        bottleneck_notes(kind, Q, sense)


def test_factors_of_both_signs_are_not_graded():
    a = np.arange(9).astype(object) - 4
    Q = np.outer(a, a)
    np.fill_diagonal(Q, 0)
    assert "linear bottleneck" not in bottleneck_notes("tree", Q, "min")


def test_a_flaw_outside_the_samples_is_seen():
    a = np.random.default_rng(0).permutation(70)
    Q = np.add.outer(a, a) * (1 - np.eye(70, dtype=int))
    result = qm.solve(qm.qbkp(Q, 1, 5))
    assert result.objective == 7
    assert "graded off the diagonal" in " ".join(result.notes)
    Q[1, 3] = Q[3, 1] = 999
    Q[5, 7] = Q[7, 5] = 999
    assert "graded" not in " ".join(qm.solve(qm.qbkp(Q, 1, 5)).notes)


def test_linearizable_tree():
    for seed in range(60):
        random, sense = np.random.default_rng(seed), ["min", "max"][seed % 2]
        Q, skew = patterned(random, np.add, 9, -20), random.integers(9, size=(9, 9))
        Q += (skew - skew.T) * (seed % 3 == 0)
        assert "linearizable" in notes_of("sum", qm.qmst(EDGES, Q, sense), Q, TREES)
        spoil(random, Q)
        assert "linearizable" not in " ".join(qm.solve(qm.qmst(EDGES, Q, sense)).notes)


def test_linearizable_with_loops_or_without_a_tree():
    Q = np.add.outer([0, 1, 2, 9], [0, 1, 2, 9])
    assert qm.solve(qm.qmst([(0, 0), (0, 1), (0, 1), (1, 2)], Q)).objective == 40
    assert qm.solve(qm.qmst([(0, 1), (1, 2), (0, 2), (3, 4)], Q)).status == "infeasible"


def test_cut_bound_is_the_formula():
    for seed in range(60):
        random, sign = np.random.default_rng(seed), (-1) ** seed
        graph = nx.random_labeled_tree(3 + seed % 4, seed=seed)
        edges = [*graph.edges, *random.integers(len(graph), size=(seed % 5, 2)).tolist()]
        Q = sign * random_matrix(random, len(edges))
        cuts = {
            tuple(k for k, (u, v) in enumerate(edges) if (side >> u ^ side >> v) & 1)
            for side in range(1, 2 ** len(graph) - 1)
        }
        expected = max(
            min(max(Q[e, f], Q[f, e]) for e in one for f in other if e != f)
            for one, other in itertools.combinations(cuts, 2)
        )
        problem = qm.qbst(edges, sign * Q, "min" if sign == 1 else "max")
        bounds = [sign * qm.bound(problem, b).value for b in ("stars", "cuts", "gilmore-lawler")]
        assert bounds[0] <= bounds[1] == expected <= bounds[2]


@pytest.mark.parametrize("size", [3, 6])
def test_cut_bound_sees_two_bridges(size):
    """Zhang's Figure 5.1, and the same with too many cuts to try them all."""
    edges = [(0, size), (size + 1, 2 * size)]
    edges += nx.disjoint_union_all([nx.cycle_graph(size)] * 3).edges
    Q = np.zeros((len(edges), len(edges)))
    Q[0, 1] = 7
    stars, cuts = (qm.bound(qm.qbst(edges, Q), name) for name in ("stars", "cuts"))
    assert (stars.value, cuts.value) == (0, 7)
