"""The standard linearization with triangle inequalities (Tavares 8.7 and 9.4)."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import check_size, for_each
from qubo_mip.qubo.cuts.triangles import Triangles
from qubo_mip.qubo.formulations.base import Source
from qubo_mip.qubo.formulations.products import linearize


def triangle(source: Source, least_terms: int) -> Formulated:
    """`standard`, and for each triple of which at least `least_terms` pairs are in the objective

        x_i + x_j + x_k - y_ij - y_ik - y_jk <= 1,
        y_ij + y_ik - y_jk <= x_i,  and likewise around j and k.

    In a solve the rows enter the LP as they are violated, and the slack ones are dropped.
    """
    return with_triangles(source, "triangle", Triangles(source.polynomial, least_terms))


def with_triangles(source: Source, name: str, triangles: Triangles) -> Formulated:
    if not source.separated:
        check_size(name, 4 * len(triangles.corners), instead="cut")
    formulated, x = linearize(source, name, triangles.first, triangles.second)
    if source.separated:
        return replace(formulated, callbacks=Callbacks(cuts=[triangles.separate]))

    model, y = formulated.model, formulated.model.y
    model.triples = pyo.Set(initialize=source.key_tuples(*np.transpose(triangles.corners)), dimen=3)

    @for_each(model, model.triples)
    def all_three(i: Hashable, j: Hashable, k: Hashable) -> Any:
        return x[i] + x[j] + x[k] - y[i, j] - y[i, k] - y[j, k] <= 1

    @for_each(model, model.triples)
    def around_first(i: Hashable, j: Hashable, k: Hashable) -> Any:
        return y[i, j] + y[i, k] - y[j, k] <= x[i]

    @for_each(model, model.triples)
    def around_second(i: Hashable, j: Hashable, k: Hashable) -> Any:
        return y[i, j] + y[j, k] - y[i, k] <= x[j]

    @for_each(model, model.triples)
    def around_third(i: Hashable, j: Hashable, k: Hashable) -> Any:
        return y[i, k] + y[j, k] - y[i, j] <= x[k]

    return formulated


triangle_s0 = partial(triangle, least_terms=3)
triangle_s1 = partial(triangle, least_terms=2)
triangle_s2 = partial(triangle, least_terms=1)
