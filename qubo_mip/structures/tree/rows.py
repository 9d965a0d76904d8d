"""Three ways to say that `model.x` is a spanning tree. Vertex 0 is the root."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import check_size, for_each, total
from qubo_mip.structures.tree.arcs import Arcs
from qubo_mip.structures.tree.edges import EdgeSets


def flow(tree: EdgeSets, model: Any) -> Formulated:
    """The root sends one unit to each other vertex, over chosen edges (Zhang's CILP):

    g(into v) - g(out of v) = 1,  g_a <= (n - 1) x_e,  sum x = n - 1.
    """
    arcs, x = Arcs(tree), list(model.x.values())
    g = model.g = pyo.Var(range(len(arcs)), domain=pyo.NonNegativeReals)
    model.size = pyo.Constraint(expr=total(x) == tree.vertices - 1)

    @for_each(model, range(1, tree.vertices))
    def balance(v: int) -> Any:
        return total(g[a] for a in arcs.into(v)) - total(g[a] for a in arcs.out_of(v)) == 1

    @for_each(model, range(len(arcs)))
    def capacity(a: int) -> Any:
        return g[a] <= (tree.vertices - 1) * x[a // 2]

    return Formulated(model, arcs.vertices_beyond)


def multiflow(tree: EdgeSets, model: Any) -> Formulated:
    """An arborescence y, and a unit flow f^k within it to each vertex k other than the root:

    f^k(into v) - f^k(out of v) = [v = k],  f^k_a <= y_a.
    """
    arcs, others = Arcs(tree), range(1, tree.vertices)
    check_size("multiflow", tree.vertices * (len(arcs) + tree.vertices), instead="flow or cutset")
    y = _arborescence(tree, arcs, model)
    routes = [(k, a) for k in others for a in range(len(arcs))]
    f = model.f = pyo.Var(routes, domain=pyo.NonNegativeReals)

    @for_each(model, [(k, v) for k in others for v in others])
    def balance(k: int, v: int) -> Any:
        leaving = total(f[k, a] for a in arcs.out_of(v))
        return total(f[k, a] for a in arcs.into(v)) - leaving == int(v == k)

    @for_each(model, routes)
    def capacity(k: int, a: int) -> Any:
        return f[k, a] <= y[a]

    def helpers(x: Bits) -> Floats:
        return np.concatenate([arcs.directed(x), arcs.paths(x).ravel()])

    return Formulated(model, helpers)


def cutset(tree: EdgeSets, model: Any) -> Formulated:
    """An arborescence y, with the lazy rows  y(into S) >= 1  for each set S without the root."""
    arcs = Arcs(tree)
    _arborescence(tree, arcs, model)
    return Formulated(model, arcs.directed, Callbacks(lazy=[arcs.violated_cuts]))


def _arborescence(tree: EdgeSets, arcs: Arcs, model: Any) -> Any:
    """y_uv + y_vu = x_e,  y(into v) = 1, but 0 at the root."""
    x, usable = list(model.x.values()), arcs.usable.tolist()
    y = model.y = pyo.Var(range(len(arcs)), bounds=lambda _, a: (0, int(usable[a])))

    @for_each(model, range(tree.size))
    def direction(e: int) -> Any:
        return y[2 * e] + y[2 * e + 1] == x[e]

    @for_each(model, range(1, tree.vertices))
    def one_parent(v: int) -> Any:
        return total(y[a] for a in arcs.into(v)) == 1

    return y


TREE_ROWS: dict[str, Callable[[EdgeSets, Any], Formulated]] = {
    "flow": flow,
    "multiflow": multiflow,
    "cutset": cutset,
}
