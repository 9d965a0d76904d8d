"""`triangle` with further inequalities of the Boolean quadric polytope."""

from dataclasses import replace
from typing import Any

from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import check_size, for_each, weighted_sum
from qubo_mip.qubo.cuts.facets import Facets
from qubo_mip.qubo.cuts.squares import COEFFICIENTS, LIMITS, Squares
from qubo_mip.qubo.cuts.triangles import Triangles
from qubo_mip.qubo.formulations.base import Source
from qubo_mip.qubo.formulations.products import linearize
from qubo_mip.qubo.formulations.triangle import with_triangles


def square(source: Source) -> Formulated:
    """`triangle-s1`, and on each cycle of four terms, for each choice of their literals u_i

    sum u_i - sum_{i < j} u_i u_j <= 1.
    """
    triangles = Triangles(source.polynomial, least_terms=2)
    squares = Squares(source.polynomial, triangles)
    if not source.separated:
        check_size("square", len(LIMITS) * len(squares.columns), instead="triangle")
    formulated = with_triangles(source, "square", triangles)
    if source.separated:
        return replace(formulated, callbacks=Callbacks(cuts=[triangles.separate, squares.separate]))

    model = formulated.model
    variables = [*model.x.values(), *model.y.values()]

    @for_each(model, [(q, k) for q in range(len(squares.columns)) for k in range(len(LIMITS))])
    def square(quadruple: int, kind: int) -> Any:
        terms = (variables[column] for column in squares.columns[quadruple])
        return weighted_sum(COEFFICIENTS[kind], terms) <= LIMITS[kind]

    return formulated


def facets(source: Source) -> Formulated:
    """`standard` on all pairs. For disjoint sets C, D and t = 0 or 1, these are separated:

    (x(C) - x(D) + t) (x(C) - x(D) + t + 1) >= 0,  with y_ij for x_i x_j.
    """
    triangles = Triangles(source.polynomial, least_terms=0)
    formulated, _ = linearize(source, "facets", triangles.first, triangles.second)
    size = source.polynomial.size
    cuts = [triangles.separate, Facets(size, triangles.first, triangles.second).separate]
    return replace(formulated, callbacks=Callbacks(cuts=cuts if size > 2 else []))
