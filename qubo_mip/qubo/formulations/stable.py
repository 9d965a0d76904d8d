"""The linear models of a stable set. For a vertex cover, read 1 - x for x."""

import itertools
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.core.exact import to_floats
from qubo_mip.graphs.adjacency import Graph, simple_graph
from qubo_mip.graphs.cliques import cover_edges
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import check_size, for_each, total, weighted_sum
from qubo_mip.mip.program import Rows
from qubo_mip.qubo.formulations.base import Source
from qubo_mip.qubo.stable.graph import stable_form
from qubo_mip.qubo.stable.odd_cycles import violated_odd_cycles


def edges(source: Source) -> Formulated:
    """max  sum w_v x_v,  with  x_u + x_v <= 1  for each edge."""
    f = source.polynomial
    check_size("edges", len(f.first), instead="the method stable-set")
    model, _ = _packing(source, "edges", np.stack([f.first, f.second], axis=1).tolist())
    return Formulated(model, lambda _: np.empty(0))


def cliques(source: Source) -> Formulated:
    """max  sum w_v x_v,  with  sum_{v in K} x_v <= 1  for maximal cliques K that cover the edges.

    For odd cycles C,  sum_{v in C} x_v <= (|C| - 1) / 2  is separated.
    """
    f = source.polynomial
    graph = simple_graph(f.size, f.first, f.second)
    start, members = cover_edges(graph)
    sets = (sorted(members[low:high].tolist()) for low, high in itertools.pairwise(start))
    model, complemented = _packing(source, "cliques", sets)
    separate = partial(_odd_cycles_of_cover if complemented else violated_odd_cycles, graph)
    return Formulated(model, lambda _: np.empty(0), Callbacks(cuts=[separate]))


def _packing(source: Source, name: str, sets: Iterable[Sequence[int]]) -> tuple[Any, bool]:
    f, rows = source.polynomial, list(sets)
    form = stable_form(f, source.complemented)
    assert form is not None
    complemented = form[1]
    model, keyed = source.new_model(name)
    x, g = list(keyed.values()), f.complemented() if complemented else f
    constant = g.value_at(int(g.linear.sum()) * complemented)
    costs = to_floats(-g.linear if complemented else g.linear, g.unit)
    source.minimise(model, float(constant) + weighted_sum(costs, x))

    @for_each(model, range(len(rows)))
    def at_most_one(k: int) -> Any:
        chosen = total(x[v] for v in rows[k])
        return chosen >= len(rows[k]) - 1 if complemented else chosen <= 1

    return model, complemented


def _odd_cycles_of_cover(graph: Graph, point: Floats) -> Rows:
    rows = violated_odd_cycles(graph, 1 - point)
    return Rows(-rows.matrix, rows.lower, rows.upper - rows.matrix.sum(axis=1))
