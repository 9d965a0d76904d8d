"""A small problem of every kind, and the names of the files that can hold it."""

import networkx as nx
import numpy as np

import qubo_mip as qm

QUBO_FILES = [
    "sparse",
    "qubo",
    "qs",
    "coo",
    "bqpjson",
    "csv",
    "tsv",
    "xlsx",
    "npy",
    "npz",
    "mtx",
    "lp",
    "mps",
    "qplib",
]
GRAPH_FILES = ["dimacs", "clq.b", "graph"]


def samples(seed):
    """By name: (the problem, the suffixes besides json)."""
    random = np.random.default_rng(seed)

    def matrix(size, low=-9):
        return random.integers(low, 10, (size, size))

    def graph(weights=None):
        network = nx.compose(nx.wheel_graph(7), nx.gnp_random_graph(7, 0.4, seed=seed))
        for edge in network.edges if weights else ():
            network.edges[edge]["weight"] = int(random.integers(*weights)) or 1
        return network

    tree = graph((1, 20))
    edges, weights = list(tree.edges), random.integers(1, 9, 7).tolist()
    pairs, rows = [(edges[0], edges[-1]), (edges[1], edges[-2])], random.integers(-3, 4, (2, 5))
    clauses = (random.integers(1, 6, (12, 2)) * random.choice((1, -1), (12, 2))).tolist()
    return {
        "qubo": (qm.Qubo(matrix(5) / 4), QUBO_FILES),
        "labelled": (
            qm.Qubo({("a", "b"): -1.5, ("b", "b"): 1, ("c", "a"): 2}),
            ["csv", "xlsx", "lp", "sparse"],
        ),
        "awkward": (
            qm.Qubo({((1, "x"), 2.5): -0.1, (None, "1"): 1 / 3, (1, 1): -(10**30)}, 0.7),
            [],
        ),
        "maximum": (qm.Qubo(matrix(4), sense="max"), ["orlib", "lp", "qplib"]),
        "offset": (qm.Qubo(matrix(4), offset=2.5), ["qs", "bqpjson", "mps", "qplib"]),
        "cubic": (qm.Qubo({("a", "b", "c"): -3, ("a",): 1, (): 2}, sense="max"), []),
        "ising": (qm.Ising(weights[:4], np.triu(matrix(4), 1)), ["coo", "bqpjson", "qs"]),
        "maxcut": (qm.MaxCut(graph((-5, 9))), ["mc", "graph", "edges", "csv", "orlib"]),
        "unit-cut": (qm.MaxCut(graph()), [*GRAPH_FILES, "gr"]),
        "balancing": (qm.Balancing(graph((-5, 5))), ["bqpjson"]),
        "k-partition": (qm.KPartition(graph((1, 9)), 3), []),
        "cover": (qm.VertexCover(graph()), [*GRAPH_FILES, "gr", "edges", "tsv", "gr.xz"]),
        "independent": (qm.IndependentSet(graph(), weights), [*GRAPH_FILES, "orlib"]),
        "clique": (qm.MaxClique(graph(), np.divide(weights, 2)), [*GRAPH_FILES, "clq.gz"]),
        "colouring": (qm.Colouring(graph()), ["col", "gr", "csv.bz2"]),
        "clique-cover": (qm.CliqueCover(graph()), ["graph"]),
        "maxsat": (qm.MaxSat([*clauses, [1, 2, -3], []], [*range(1, 15)], [[1, 2]]), ["wcnf"]),
        "cnf": (qm.MaxSat(clauses, variables=6), ["cnf"]),
        "image": (qm.Binarization(random.integers(0, 256, (2, 3))), ["png"]),
        "vias": (qm.ViaMinimization([("a", "b"), ("b", ("c", 1))], [("a", "b", "d")]), []),
        "flipping": (qm.generate("cell-flipping", seed, cells=4, nets=6), []),
        "edge-cliques": (qm.EdgeCliquePartition(graph()), []),
        "bandwidth": (qm.bandwidth(graph()), []),
        "mstc": (qm.mstc(tree, pairs), ["gcc", "cms"]),
        "parallel": (qm.mstc(nx.MultiGraph([(0, 1), (0, 1), (1, 2)]), [((0, 1, 0), (1, 2))]), []),
        "presolved": (qm.presolve(qm.mstc(tree, pairs)).reduced, []),
        "apc": (qm.apc(matrix(3), [((0, 0), (1, 1))], sense="max"), []),
        "kpc": (qm.kpc(weights, [0.1] * 7, 0.3, [(0, 1), (2, 3)]), ["kpc"]),
        "at-least": (qm.kpc(weights, weights[::-1], 9, [(0, 1)], at_least=True), []),
        "conflict-program": (qm.conflict_program(weights[:5], rows, -1, 2, [(0, 1)], "max"), []),
        "qap": (qm.qap(matrix(4), matrix(4) / 2), ["qap", "qplib"]),
        "qmst": (qm.qmst(edges, matrix(len(edges))), ["qmstp"]),
        "qkp": (qm.qkp(matrix(7), weights, 12), ["qkp", "qplib"]),
        "quadratic-program": (qm.quadratic_program(matrix(5), rows, upper=1), ["qplib"]),
        "qbst": (qm.qbst(edges, matrix(len(edges)), "max"), []),
        "qbap": (qm.qbap(matrix(9).reshape(3, 3, 3, 3) / 10), []),
        "product": (qm.qbap(flows=matrix(4, 0) / 10, distances=matrix(4, 0)), []),
        "qbkp": (qm.qbkp(matrix(7), weights, 9, at_least=False), []),
        "bottleneck-program": (qm.bottleneck_program(matrix(5), rows, upper=2), []),
    }


FILES = [
    (name, suffix) for name, (_, suffixes) in samples(0).items() for suffix in ("json", *suffixes)
]
