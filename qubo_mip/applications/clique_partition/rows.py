"""The exact model: a variable an edge, and rows that close each chosen path."""

import itertools
from typing import Any

import numpy as np

from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import check_size, for_each
from qubo_mip.structures.tree.edges import EdgeSets


def add_closure_rows(graph: EdgeSets, bicliques: bool, model: Any) -> Formulated:
    """For cliques,  x_ab + x_bc - x_ac <= 1.  A pair that is no edge has x = 0.

    For bi-cliques,  x_ab + x_bc + x_cd - x_ad <= 2  and  x_ab + x_bc + x_ac <= 2.
    """
    x: list[dict[int, Any]] = [{} for _ in range(graph.vertices)]
    edges = list(zip(graph.first.tolist(), graph.second.tolist(), strict=True))
    for (u, v), variable in zip(edges, model.x.values(), strict=True):
        x[u][v] = x[v][u] = variable
    degree = np.array([len(near) for near in x])
    long_paths = int(degree[graph.first] @ degree[graph.second]) if bicliques else 0
    check_size("closure", int(degree @ degree) // 2 + long_paths, instead="the method greedy")
    wedges = [(a, b, c) for b, near in enumerate(x) for a, c in itertools.combinations(near, 2)]

    if bicliques:
        paths = [
            (a, b, c, d) for b, c in edges for a in x[b] for d in x[c] if len({a, b, c, d}) == 4
        ]

        @for_each(model, paths)
        def square(a: int, b: int, c: int, d: int) -> Any:
            return x[a][b] + x[b][c] + x[c][d] - x[a].get(d, 0) <= 2

        @for_each(model, [(a, b, c) for a, b, c in wedges if b < min(a, c) and c in x[a]])
        def no_triangle(a: int, b: int, c: int) -> Any:
            return x[a][b] + x[b][c] + x[a][c] <= 2
    else:

        @for_each(model, wedges)
        def triangle(a: int, b: int, c: int) -> Any:
            return x[a][b] + x[b][c] - x[a].get(c, 0) <= 1

    return Formulated(model, lambda _: np.empty(0))
