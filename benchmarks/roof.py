"""Roof duality beside dwave-preprocessing and QPBO, each from its own finished input."""

import time
import tracemalloc
from collections.abc import Callable

import dimod
import harness
import numpy as np
import thinqpbo
from dwave.preprocessing import roof_duality
from scipy.sparse import coo_array, diags_array

import qubo_mip as qm

Terms = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


def with_weights(size: int, first: np.ndarray, second: np.ndarray) -> Terms:
    random = np.random.default_rng(0)
    return random.integers(-100, 101, size), first, second, random.integers(-100, 101, len(first))


def grid(side: int) -> Terms:
    cell = np.arange(side**2).reshape(side, side)
    first = np.concatenate([cell[:, :-1].ravel(), cell[:-1].ravel()])
    return with_weights(side**2, first, np.concatenate([cell[:, 1:].ravel(), cell[1:].ravel()]))


def dense(size: int, density: float) -> Terms:
    chosen = np.random.default_rng(1).random((size, size)) < density
    return with_weights(size, *np.nonzero(np.triu(chosen, 1)))


def ours(linear, first, second, weights) -> Callable[[], int]:
    pairs = coo_array((weights, (first, second)), shape=(len(linear),) * 2)
    problem = qm.Qubo(pairs + diags_array(linear, dtype=np.int64))
    return lambda: len(linear) - qm.presolve(problem, "roof").remaining


def dwave(linear, first, second, weights) -> Callable[[], int]:
    model = dimod.BQM.from_numpy_vectors(linear, (first, second, weights), 0, "BINARY")
    return lambda: len(roof_duality(model, strict=False)[1])


def qpbo(linear, first, second, weights) -> Callable[[], int]:
    graph = thinqpbo.QPBOInt(len(linear), len(first))
    graph.add_node(len(linear))
    for i, value in enumerate(linear.tolist()):
        graph.add_unary_term(i, 0, value)
    for i, j, value in zip(first.tolist(), second.tolist(), weights.tolist(), strict=True):
        graph.add_pairwise_term(i, j, 0, 0, 0, value)

    def run() -> int:
        graph.solve()
        graph.compute_weak_persistencies()
        return sum(graph.get_label(i) >= 0 for i in range(len(linear)))

    return run


def timed(prepare: Callable[..., Callable[[], int]], terms: Terms, repeats: int = 3) -> str:
    seconds = []
    for _ in range(repeats):
        run = prepare(*terms)
        started = time.perf_counter()
        fixed = run()
        seconds.append(time.perf_counter() - started)
    return f"{min(seconds):.2f} s, {fixed:,} fixed"


def peak_memory(terms: Terms) -> str:
    run = ours(*terms)
    tracemalloc.start()
    run()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return f"{peak / 2**20:.0f} MB"


if __name__ == "__main__":
    harness.print_header("instance", "qubo_mip", "its memory", "dwave-preprocessing", "QPBO")
    for name, terms in {"700 x 700 grid": grid(700), "2,500 at 10%": dense(2500, 0.1)}.items():
        peers = timed(dwave, terms), timed(qpbo, terms)
        harness.print_row(name, timed(ours, terms), peak_memory(terms), *peers)
    terms = grid(2214)
    harness.print_row("2214 x 2214 grid", timed(ours, terms, 2), peak_memory(terms), "", "")
