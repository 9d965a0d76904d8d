"""The linearized roof-dual posiform, with the cuts that an incumbent gives."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo

from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.exact import to_floats
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import check_size, for_each, weighted_sum
from qubo_mip.qubo.formulations.base import Source
from qubo_mip.qubo.formulations.posiform import literal_expressions, products_at
from qubo_mip.qubo.presolve.reduction import with_penalties
from qubo_mip.qubo.presolve.roof import roof_network

_BUDGET_BITS = 16


def roof(source: Source) -> Formulated:
    """min  C + sum a_u u + sum a_uv t_uv,  over literals u, v (x_i or 1 - x_i), all a > 0

    with  t_uv >= u + v - 1,  t_uv >= 0,  where C is the roof dual.

    With an incumbent of value U, the persistencies and the implications of presolve are imposed,
    sum a_u u <= U - C, and each term heavier than U - C must vanish.
    """
    f = source.polynomial
    network = roof_network(f, source.run)
    posiform = network.posiform()
    left, right, halves = posiform.left, posiform.right, posiform.halves
    is_linear = left == network.true
    products = np.flatnonzero(~is_linear)
    check_size("roof", len(products), instead="glover, or the method sdp")
    weight = to_floats(halves, f.unit / 2)

    model, x = source.new_model("roof")
    literal = literal_expressions(x)
    model.terms = pyo.Set(initialize=range(len(products)), dimen=1)
    t = model.t = pyo.Var(model.terms, bounds=(0, 1))

    @for_each(model, model.terms)
    def product(k: int) -> Any:
        return literal[left[products[k]]] + literal[right[products[k]]] - t[k] <= 1

    def linear_part(coefficients: Floats) -> Any:
        return sum(
            c * literal[u] for c, u in zip(coefficients.tolist(), right[is_linear], strict=True)
        )

    source.minimise(
        model,
        float(f.value_at(posiform.floor))
        + linear_part(weight[is_linear])
        + weighted_sum(weight[products], t.values()),
    )

    if source.incumbent is not None:
        # Weak persistencies need not agree with the relations, unless they are drawn under them.
        relations, penalised = source.relations, with_penalties(f, source.relations)
        deciding = network if penalised is f else roof_network(penalised, source.run)
        fixed, _ = deciding.persistencies()
        energy = f.energy(np.where(fixed == FREE, source.incumbent, fixed))
        budget = math.floor(2 * (energy - posiform.floor))
        decisions = list(x.values())

        @for_each(model, np.flatnonzero(fixed != FREE).tolist())
        def persistency(i: int) -> Any:
            return decisions[i] == int(fixed[i])

        @for_each(model, range(len(relations)))
        def implication(k: int) -> Any:
            return literal[relations[k, 0]] + literal[relations[k, 1]] <= 1

        @for_each(model, np.flatnonzero(halves > budget).tolist())
        def heavy_term(k: int) -> Any:
            return literal[left[k]] + literal[right[k]] <= 1

        # Rounded down to small whole numbers, the row is still valid and numerically harmless.
        shift = max(0, budget.bit_length() - _BUDGET_BITS)
        light = np.where(halves > budget, 0, halves)[is_linear] >> shift
        if light.sum() > budget >> shift:
            model.budget = pyo.Constraint(expr=linear_part(light.astype(float)) <= budget >> shift)

    def helpers(bits: Bits) -> Floats:
        return products_at(bits, left[products], right[products])

    return Formulated(model, helpers)
