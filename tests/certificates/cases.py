"""Small problems whose certificates have every kind of line, with optima by enumeration."""

import gzip
import json
from contextlib import ExitStack
from unittest.mock import patch

import networkx as nx
import numpy as np

import qubo_mip as qm
from qubo_mip.api import solve_with
from qubo_mip.core.options import Options


def random(seed, *shape, low=-9, high=10):
    return np.random.default_rng(seed).integers(low, high, shape)


def signed_graph(seed):
    graph = nx.random_regular_graph(5, 16, seed)
    return qm.MaxCut(dict(zip(graph.edges, random(seed, 40).tolist(), strict=True)))


def few_ones(seed):
    return qm.Qubo(np.triu(random(seed, 16, 16, low=1, high=30), 1) - np.diag(random(1, 16) + 15))


def with_rows(seed):
    """A cardinality, a budget and a conflict."""
    A = [[1] * 14, random(seed, 14, low=1).tolist(), [1, 1] + [0] * 12]
    return qm.quadratic_program(random(seed, 14, 14), A, [6, None, None], [6, 24, 1])


def parity(seed):
    """It has no solution, though no single row says so."""
    A = np.zeros((11, 11), int)
    A[np.arange(11), np.arange(11)] = A[np.arange(11), np.arange(11) - 1] = 1
    return qm.quadratic_program(random(seed, 11, 11), A, 1, 1)


IMPATIENT = {
    "qubo.bounds.semidefinite_node.SemidefiniteBound._is_worth_a_round": lambda _, b, __: (
        len(b) < 2
    ),
    "constrained.node_bound._Patience.is_spent": lambda _, bounds, __: len(bounds) > 1,
    "certificates.cycle_lp._pays": lambda bounds, *_: len(bounds) < 2,
}
ON_THE_LP = {"certificates.search.LARGEST_FOR_SDP": 0}

CASES = {
    "qubo": (lambda seed: qm.Qubo(random(seed, 15, 15)), {}),
    "cut": (lambda seed: qm.MaxCut(np.triu(random(seed, 16, 16, low=0, high=2), 1)), {}),
    "cycles": (signed_graph, ON_THE_LP),
    "rows": (with_rows, {}),
    "rows on the LP": (with_rows, ON_THE_LP),
    "assignment": (lambda seed: qm.qap(*random(seed, 2, 4, 4)), {}),
    "few ones": (few_ones, {}),
    "no solution": (parity, {}),
}


def certified(name, seed, path):
    """(problem, result), with no heuristics and with bounds that give up early, so it branches."""
    make, patches = CASES[name]
    with ExitStack() as stack:
        for target, value in (IMPATIENT | patches).items():
            stack.enter_context(patch(f"qubo_mip.{target}", value))
        problem = make(seed)
        return problem, solve_with(problem, Options(heuristics=False, certificate=path))


def read_lines(path):
    return list(map(json.loads, gzip.decompress(path.read_bytes()).splitlines()))


def write_lines(path, lines):
    path.write_bytes(gzip.compress("".join(json.dumps(own) + "\n" for own in lines).encode(), 1))


def least_energy(stated):
    """Of the problem in a certificate's first line; None if it has no solution."""
    size = stated["variables"]
    x = np.arange(2**size) >> np.arange(-1, size).clip(0)[:, None] & 1
    fits = np.ones(2**size, bool)
    for lower, upper, terms in stated["rows"]:
        activity = sum(a * x[i] for i, a in terms)
        fits &= (lower is None or activity >= lower) & (upper is None or activity <= upper)
    energy = sum(q * x[i] * x[j] for i, j, q in stated["terms"])
    return int(energy[fits].min()) if fits.any() else None
