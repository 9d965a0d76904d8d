"""The problem as a cut in a graph, with odd-cycle inequalities."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.exact import to_floats
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import check_size, for_each, weighted_sum
from qubo_mip.qubo.cuts.odd_cycles import CutGraph
from qubo_mip.qubo.formulations.base import Source
from qubo_mip.qubo.heuristics.tree_rounding import TreeRounding


def cut(source: Source) -> Formulated:
    """min  sum (c_i + sum_j c_ij / 2) x_i - sum c_ij / 2 z_ij,  where z_ij is 1 if x_i != x_j

    with  |x_i - x_j| <= z_ij <= min(x_i + x_j, 2 - x_i - x_j).

    These rows make the model complete. Its strength comes from the separated inequalities
    z(F) - z(C - F) <= |F| - 1, for each cycle C and odd subset F of its edges.
    """
    f = source.polynomial
    check_size("cut", (1 if source.separated else 4) * len(f.first), instead="glover")
    model, x = source.new_model("cut")
    model.edges = pyo.Set(initialize=source.key_tuples(f.first, f.second), dimen=2)
    z = model.z = pyo.Var(model.edges, domain=pyo.Binary)
    source.minimise(
        model,
        float(f.constant)
        + weighted_sum(to_floats(f.fields(), f.unit / 2), x.values())
        + weighted_sum(to_floats(f.quadratic, -f.unit / 2), z.values()),
    )
    graph = CutGraph(f)

    def helpers(bits: Bits) -> Floats:
        return np.asarray(bits[f.first] ^ bits[f.second], np.float64)

    if source.separated:
        callbacks = Callbacks(
            cuts=[graph.separate],
            held_back=graph.linking_rows(),
            rounding=TreeRounding(f, graph, source.run),
            replace_solver_tools=True,
        )
        return Formulated(model, helpers, callbacks)

    @for_each(model, model.edges)
    def only_first(i: Hashable, j: Hashable) -> Any:
        return x[i] - x[j] <= z[i, j]

    @for_each(model, model.edges)
    def only_second(i: Hashable, j: Hashable) -> Any:
        return x[j] - x[i] <= z[i, j]

    @for_each(model, model.edges)
    def neither(i: Hashable, j: Hashable) -> Any:
        return z[i, j] <= x[i] + x[j]

    @for_each(model, model.edges)
    def both(i: Hashable, j: Hashable) -> Any:
        return z[i, j] <= 2 - x[i] - x[j]

    return Formulated(model, helpers, Callbacks(cuts=[graph.separate]))
