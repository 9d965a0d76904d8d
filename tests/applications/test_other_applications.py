"""Each application against enumeration of the original problem."""

import itertools
import math

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qubo_mip as qm


def assignments(keys, values):
    return [dict(zip(keys, x, strict=True)) for x in itertools.product(values, repeat=len(keys))]


def assert_finds(problem, candidates, cost, **options):
    """`cost` is None for what is no solution."""
    costs = [value for value in map(cost, candidates) if value is not None]
    model = qm.build(problem)
    for result in (qm.solve(problem, **options), qm.solve(model), qm.solve(model, method="mip")):
        if not costs:
            assert (result.status, result.solution) == ("infeasible", None)
        else:
            assert (result.status, result.objective) == (
                "optimal",
                pytest.approx(min(costs), abs=1e-9),
            )
            assert cost(result.solution) == pytest.approx(min(costs), abs=1e-9)


clauses = st.lists(st.integers(-5, 5).filter(bool), max_size=4)
edge_lists = st.lists(
    st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(-5, 9)), max_size=12
)


def multigraph(edges):
    graph = nx.empty_graph(5, nx.MultiGraph)
    graph.add_weighted_edges_from(edges)
    return graph


@settings(max_examples=120)
@given(
    soft=st.lists(st.tuples(clauses, st.sampled_from([1, 1, 2, 7, 0, 0.5, -1])), max_size=12),
    hard=st.lists(clauses.filter(len), max_size=7) | st.just([[]]),
    presolve=st.booleans(),
)
def test_maxsat(soft, hard, presolve):
    def cost(x):
        def holds(clause):
            return any(x[abs(literal)] == (literal > 0) for literal in clause)

        return sum(w for clause, w in soft if not holds(clause)) if all(map(holds, hard)) else None

    problem = qm.MaxSat([c for c, _ in soft], [w for _, w in soft], hard, variables=5)
    assert_finds(problem, assignments(range(1, 6), (0, 1)), cost, presolve=presolve)


def test_maxsat_without_time_claims_nothing():
    every_clause = [[a, 2 * b, 3 * c] for a, b, c in itertools.product((1, -1), repeat=3)]
    problem = qm.MaxSat([[1]], hard=every_clause)
    assert qm.solve(problem).status == "infeasible"
    assert qm.solve(problem, time_limit=0).status == "unknown"


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@settings(max_examples=15)
@given(edges=edge_lists)
def test_k_partition(k, edges):
    def cost(part):
        return sum(w for u, v, w in edges if part[u] == part[v])

    problem, candidates = qm.KPartition(multigraph(edges), k), assignments(range(5), range(k))
    assert_finds(problem, candidates, cost)
    rough = qm.solve(problem, method="hierarchical")
    assert rough.bound <= min(map(cost, candidates)) <= rough.objective == cost(rough.solution)


def test_three_parts_take_two_bits():
    assert len(qm.build(qm.KPartition(nx.path_graph(5), 3)).x) == 10


@given(edges=edge_lists)
def test_balancing(edges):
    def cost(side):
        return sum(abs(w) for u, v, w in edges if (side[u] == side[v]) != (w > 0))

    assert_finds(qm.Balancing(multigraph(edges)), assignments(range(5), (0, 1)), cost)


@pytest.mark.parametrize("clusters", [2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_clustering(seed, clusters):
    points = np.random.default_rng(seed).integers(0, 20, (6, 2))
    distances = np.abs(points[:, None] - points).sum(axis=2)

    def cost(group):
        pairs = (
            (distances[u, v], group[u] == group[v]) for u, v in itertools.combinations(range(6), 2)
        )
        return sum(max(d - 15, 0) if together else max(9.5 - d, 0) for d, together in pairs)

    problem = qm.clustering(distances=distances, clusters=clusters, near=9.5, far=15)
    assert_finds(problem, assignments(range(6), range(clusters)), cost)


def test_hierarchical_clustering_finds_the_blobs():
    random, centres = np.random.default_rng(0), np.array([[0, 0], [9, 0], [0, 9], [9, 9], [20, 4]])
    frame = pd.DataFrame(np.repeat(centres, 30, axis=0) + random.normal(size=(150, 2)) / 2)
    frame.index = [f"p{k}" for k in range(150)]
    result = qm.solve(qm.clustering(frame, clusters=None, near=4, far=5))
    groups = np.array([result.solution[label] for label in frame.index]).reshape(5, 30)
    assert (result.method, len(set(groups[:, 0])), (groups == groups[:, :1]).all()) == (
        "hierarchical",
        5,
        True,
    )


@pytest.mark.slow
@pytest.mark.parametrize("kind", [qm.Colouring, qm.CliqueCover])
@settings(max_examples=20)
@given(edges=edge_lists)
def test_colouring(kind, edges):
    graph = multigraph(edges)

    def cost(colour):
        pairs = (p for p in itertools.combinations(range(5), 2) if colour[p[0]] == colour[p[1]])
        proper = all(graph.has_edge(*pair) == (kind is qm.CliqueCover) for pair in pairs)
        return len(set(colour.values())) if proper else None

    assert_finds(kind(graph), assignments(range(5), range(5)), cost)


def test_colouring_beyond_the_clique_bound():
    problem = qm.Colouring(nx.mycielski_graph(4))
    peeled, proved = qm.solve(problem, method="peeling"), qm.solve(problem)
    assert (peeled.status, peeled.bound, proved.status, proved.objective) == (
        "feasible",
        2,
        "optimal",
        4,
    )
    assert qm.solve(problem, time_limit=0).objective >= 4


@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (2, 2), (3, 3)])
@pytest.mark.parametrize("weights", [(4, 2, 1), (1, 0, 0), (29, 23, 19)])
def test_binarization(shape, weights):
    grey, pixels = np.random.default_rng(0).integers(0, 256, shape), list(np.ndindex(shape))

    def cost(rows):
        total = 0
        for i, j in pixels:
            near = [
                (weights[abs(i - r) + abs(j - c)], rows[r][c])
                for r, c in pixels
                if max(abs(i - r), abs(j - c)) < 2
            ]
            total += (sum(w * x for w, x in near) / sum(w for w, _ in near) - grey[i, j] / 255) ** 2
        return total

    images = [np.reshape(x, shape) for x in itertools.product((0, 1), repeat=len(pixels))]
    assert_finds(qm.Binarization(grey, *weights), images, cost)


segments = st.sampled_from("abcdef")


@settings(max_examples=60)
@given(
    crossings=st.lists(st.tuples(segments, segments), max_size=4),
    junctions=st.lists(st.lists(segments, min_size=1, max_size=4), max_size=6),
)
def test_via_minimization(crossings, junctions):
    def cost(layer):
        apart = all(layer[u] != layer[v] for u, v in crossings)
        return (
            sum(len({layer[s] for s in junction}) > 1 for junction in junctions) if apart else None
        )

    assert_finds(qm.ViaMinimization(crossings, junctions), assignments("abcdef", (0, 1)), cost)


@pytest.mark.parametrize("seed", range(5))
def test_cell_flipping(seed):
    random = np.random.default_rng(seed)
    cells = {name: np.sort(random.integers(0, 30, (2, 2))).ravel().tolist() for name in "abcd"}
    pins = [(c, cells[c][0] + 0.5, cells[c][3]) for c in random.choice(list(cells), 14).tolist()]
    nets = list(zip(pins[::2], pins[1::2], strict=True))

    def cost(flips):
        def place(cell, x, y):
            left, right, bottom, top = cells[cell]
            return np.array(
                [
                    left + right - x if "x" in flips[cell] else x,
                    bottom + top - y if "y" in flips[cell] else y,
                ]
            )

        return sum(np.abs(place(*one) - place(*other)).sum() for one, other in nets)

    assert_finds(qm.CellFlipping(cells, nets), assignments("abcd", ("", "x", "y", "xy")), cost)


def test_hard_clauses_bind_beside_added_rows():
    model = qm.build(qm.MaxSat([[1]], hard=[[-1, -2]]))
    model.both = pyo.Constraint(expr=model.x[1] + model.x[2] == 2)
    assert qm.solve(model).status == qm.solve(model, method="mip").status == "infeasible"


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_dimod_models_both_ways(vartype):
    model = dimod.generators.gnp_random_bqm(list("abcdefg"), 0.7, vartype, random_state=1)
    lowest, result = dimod.ExactSolver().sample(model).first.energy, qm.solve(model)
    assert result.objective == pytest.approx(lowest) == model.energy(result.solution)
    back = qm.Qubo(model).to_dimod()
    assert dimod.ExactSolver().sample(back).first.energy == pytest.approx(lowest)
    assert qm.bound(model).value <= lowest + 1e-9


def test_pandas_frames():
    matrix = pd.DataFrame([[4, -3], [-2, 0]], index=["a", "b"], columns=["b", "a"])
    assert qm.solve(qm.Qubo(matrix)).solution == {"a": 1, "b": 0}
    edges = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [2, -1.5]})
    assert qm.solve(qm.MaxCut(edges)).objective == 2
    assert qm.solve(qm.VertexCover(edges)).solution == ["b"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: qm.MaxSat([[1, 0]]), "nonzero whole numbers"),
        (lambda: qm.MaxSat([[1]], [1, 2]), "a number for each of 1"),
        (lambda: qm.KPartition(nx.path_graph(3), 0), "k must be"),
        (lambda: qm.clustering([[1, math.nan]]), "finite numbers"),
        (lambda: qm.clustering([[0], [1]], near=3, far=2), "must not exceed"),
        (lambda: qm.Binarization([[300]]), "from 0 to 255"),
        (lambda: qm.ViaMinimization([("a",)], []), "a crossing is a pair"),
        (
            lambda: qm.CellFlipping({"a": (0, 1)}, [(("a", 0), ("b", 1))]),
            "'b', which is not a cell",
        ),
        (lambda: qm.VertexCover(5), "expected a networkx graph"),
        (lambda: qm.VertexCover([(1, 2)], {1: 1}), "weights has no entry for 2"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(qm.InputError, match=message):
        make()
