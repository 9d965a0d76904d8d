"""The set-covering model of Jaumard and Ribeiro."""

from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy.sparse import csr_array, eye_array, hstack

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.exact import to_floats
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import check_size, for_each, weighted_sum
from qubo_mip.mip.program import Rows
from qubo_mip.qubo.cuts.circuits import ImplicationGraph
from qubo_mip.qubo.formulations.base import Source
from qubo_mip.qubo.formulations.posiform import literal_expressions, overlaps, products_at
from qubo_mip.qubo.presolve.roof import roof_network

_TOLERANCE = 1e-6


def covering(source: Source) -> Formulated:
    """min  C + sum a_k y_k,  over the terms a_k u v of the roof-dual posiform

    with  sum_{k in circuit} y_k >= 1  for each circuit through a literal and its complement.

    The circuits are separated. The rows y_k >= u + v - 1 tie the cover to x, and make the model
    complete; a solve holds them back, and finds x from the cover by 2-SAT.
    """
    f = source.polynomial
    posiform = roof_network(f, source.run).posiform()
    left, right, graph = posiform.left, posiform.right, ImplicationGraph(f.size, posiform)
    check_size("covering", len(left), instead="glover, or the method sdp")
    model, x = source.new_model("covering")
    model.terms = pyo.Set(initialize=range(len(left)), dimen=1)
    y = model.y = pyo.Var(model.terms, domain=pyo.Binary)
    weights = to_floats(posiform.halves, f.unit / 2)
    source.minimise(model, float(f.value_at(posiform.floor)) + weighted_sum(weights, y.values()))

    def helpers(bits: Bits) -> Floats:
        return products_at(bits, left, right)

    def circuits(point: Floats) -> Rows:
        paid = np.clip(point[f.size :], 0, 1)
        rows = graph.circuits(paid < 1 - _TOLERANCE, paid, limit=1)
        matrix = hstack([csr_array((len(rows), f.size)), rows.matrix], format="csr")
        return Rows(matrix, rows.lower, rows.upper).violated_at(point)

    def by_two_sat(point: Floats) -> Floats | None:
        bits = graph.solution(point[f.size :] < _TOLERANCE)
        return None if bits is None else np.append(bits, helpers(bits))

    if source.separated:
        matrix, constant = overlaps(f.size, left, right)
        matrix = hstack([matrix, -eye_array(len(left))], format="csr")
        links = Rows(matrix, np.full(len(left), -np.inf), -constant)
        return Formulated(
            model, helpers, Callbacks(lazy=[circuits], held_back=links, rounding=by_two_sat)
        )

    literal = literal_expressions(x)

    @for_each(model, model.terms)
    def paid(k: int) -> Any:
        return literal[left[k]] + literal[right[k]] - y[k] <= 1

    return Formulated(model, helpers, Callbacks(cuts=[circuits]))
