"""Problems that are small, and yet large enough to get past presolve."""

from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

import qubo_mip as qm
from qubo_mip.core.problem import Problem


def matrix(size: int, density: float = 1, low: int = -20) -> Any:
    random = np.random.default_rng(0)
    return random.integers(low, 21, (size, size)) * (random.random((size, size)) < density)


def _graph(size: int, density: float) -> Any:
    return nx.gnp_random_graph(size, density, seed=0)


def _items(count: int) -> tuple[Any, Any, int]:
    weights, profits = matrix(count, low=1)[:2]
    return profits, weights, int(weights.sum()) // 3


def _rows(size: int) -> Any:
    return matrix(size, low=0)[:3]


def _pairs(size: int) -> Any:
    return np.argwhere(np.triu(matrix(size, 0.15), 1))


SAMPLES: dict[str, Callable[[], Problem]] = {
    "dense QUBO": lambda: qm.Qubo(matrix(64)),
    "small QUBO": lambda: qm.Qubo(matrix(22)),
    "sparse QUBO": lambda: qm.generate("torus", side=12, weights="signs"),
    "large QUBO": lambda: qm.Qubo(matrix(1300, 0.004)),
    "QUBO with few ones": lambda: qm.Qubo(matrix(40, low=1) - 150 * np.eye(40, dtype=int)),
    "independent set": lambda: qm.IndependentSet(_graph(90, 0.1)),
    "clique": lambda: qm.MaxClique(_graph(60, 0.5)),
    "vertex cover": lambda: qm.generate("delaunay", size=300),
    "colouring": lambda: qm.Colouring(_graph(25, 0.4)),
    "k-partition": lambda: qm.KPartition(_graph(16, 0.5), 3),
    "edge clique partition": lambda: qm.EdgeCliquePartition(_graph(14, 0.5)),
    "image": lambda: qm.Binarization(np.abs(matrix(12)) / 20),
    "MSTC": lambda: qm.generate("mstc-1", vertices=30, edges=120, conflicts=350),
    "APC": lambda: qm.generate("apc", size=14, conflicts=2500),
    "KPC": lambda: qm.kpc(*_items(90), _pairs(90)),
    "conflict program": lambda: qm.conflict_program(
        -_items(60)[0], _rows(60), upper=200, conflicts=_pairs(60)
    ),
    "QBST": lambda: qm.generate("qbst", vertices=10, edges=30),
    "QBAP": lambda: qm.generate("qbap", size=10),
    "wide QBAP": lambda: qm.generate("qbap-product", size=65, density=0.1),
    "QBKP": lambda: qm.generate("qbkp", size=50, share=0.3),
    "bottleneck program": lambda: qm.bottleneck_program(matrix(30, low=1), _rows(30), 80),
    "bandwidth": lambda: qm.generate("bandwidth", size=18, density=0.2),
    "QAP": lambda: qm.qap(matrix(8, low=0), matrix(8, low=1).T),
    "QKP": lambda: qm.qkp(matrix(40, low=0), *_items(40)[1:]),
    "QMST": lambda: qm.qmst(nx.complete_graph(8), matrix(28, low=1)),
    "quadratic program": lambda: qm.quadratic_program(matrix(40), _rows(40), upper=120),
}
