"""Pyomo models of a quadratic sum problem. Each function adds rows and returns the objective."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from qubo_mip.core.arrays import Bits, Floats, Indices, Mask
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.mip.formulated import Formulated, model_of_decisions, set_objective
from qubo_mip.mip.modelling import check_size, for_each, link_products, row_weight, weighted_sum
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.base import Structure
from qubo_mip.structures.operations import relax

INSTEAD = "the method branch or tabu"
_ENTRIES_LIKE_A_ROW = 2

Helpers = Callable[[Bits], Floats]


def formulate(
    problem: QuadraticData, name: str, labels: Sequence[Hashable], Q: Floats, separated: bool
) -> Formulated:
    """min  x'Qx  over the structure."""
    structure, model = problem.structure, model_of_decisions(name, labels)
    on_structure = structure.add_rows(model, None, separated)
    Q = np.where(_can_meet(structure), Q, np.diag(Q.diagonal()))
    objective, helpers = problem.family.formulations[name].load()(model, structure, Q)
    set_objective(model, objective, 1 if separated else problem.sign)
    return replace(on_structure, helpers=lambda x: np.append(on_structure.helpers(x), helpers(x)))


def standard(model: Any, structure: Structure, Q: Floats) -> tuple[Any, Helpers]:
    """min  sum q_ee x_e + sum_{e < f} (q_ef + q_fe) y_ef

    with  y_ef <= x_e,  y_ef <= x_f,  y_ef >= x_e + x_f - 1,  y_ef >= 0.
    """
    first, second = np.nonzero(np.triu(Q + Q.T, 1))
    check_size("standard", 3 * len(first), INSTEAD)
    linearized = _with_products(model, Q, first, second)
    link_products(model, list(model.x.values()), model.pairs, model.pairs)
    return linearized


def rlt(model: Any, structure: Structure, Q: Floats) -> tuple[Any, Helpers]:
    """`standard` over all pairs, and each row  a x <= b  of the structure times x_e and 1 - x_e:

        sum_f a_f y_ef <= b x_e,   sum_f a_f (x_f - y_ef) <= b (1 - x_e),   where y_ee is x_e.

    An equation needs only the first. For an assignment these imply the rows of `standard`.
    """
    first, second = np.nonzero(np.triu(_can_meet(structure), 1))
    x, rows = list(model.x.values()), list(structure.valid_rows())
    entries = len(x) * sum(len(columns) for columns, *_ in rows)
    check_size("rlt", 3 * len(first) + entries // _ENTRIES_LIKE_A_ROW, INSTEAD)
    linearized = _with_products(model, Q, first, second)
    if not isinstance(structure, Assignment):
        link_products(model, list(model.x.values()), model.pairs, model.pairs)

    def times(r: int, e: int) -> Any:
        terms = [
            (value, x[e] if f == e else model.y[min(e, f), max(e, f)])
            for f, value in zip(rows[r][0], rows[r][1], strict=True)
            if f == e or (min(e, f), max(e, f)) in model.pairs
        ]
        return weighted_sum([value for value, _ in terms], [term for _, term in terms])

    @for_each(model, [(r, e) for r in range(len(rows)) for e in range(len(x))])
    def when_chosen(r: int, e: int) -> Any:
        _, _, low, high = rows[r]
        return times(r, e) == high * x[e] if low == high else times(r, e) <= high * x[e]

    @for_each(
        model, [(r, e) for r, row in enumerate(rows) if row[2] != row[3] for e in range(len(x))]
    )
    def when_not(r: int, e: int) -> Any:
        columns, values, _, high = rows[r]
        return weighted_sum(values, (x[f] for f in columns)) - times(r, e) <= high * (1 - x[e])

    return linearized


def glover(model: Any, structure: Structure, Q: Floats) -> tuple[Any, Helpers]:
    """min  sum q_ee x_e + sum w_e z_e,  where z_e stands for x_e g_e(x)

    with  z_e >= L_e x_e,  z_e >= g_e(x) - U_e (1 - x_e).

    Here g_e(x) = sum_{f != e} q_ef x_f / w_e ranges over [L_e, U_e] on the structure, and w_e is 1
    unless the row needs scaling. For an assignment this is the model of Kaufman and Broeckx.
    """
    x, rows = list(model.x.values()), Q - np.diag(Q.diagonal())
    check_size("glover", int(np.count_nonzero(rows)) // _ENTRIES_LIKE_A_ROW, INSTEAD)
    weights = np.array([row_weight(size) for size in np.abs(rows).sum(axis=1)])
    rows /= weights.reshape(-1, 1)
    lowest = [_lowest(structure, row) for row in rows]
    highest = [-_lowest(structure, -row) for row in rows]
    z = model.z = pyo.Var(
        range(len(x)), bounds=lambda _, e: (min(lowest[e], 0), max(highest[e], 0))
    )

    @for_each(model, range(len(x)))
    def when_off(e: int) -> Any:
        return z[e] >= lowest[e] * x[e]

    @for_each(model, range(len(x)))
    def when_on(e: int) -> Any:
        return z[e] >= weighted_sum(rows[e], x) - highest[e] * (1 - x[e])

    objective = weighted_sum(Q.diagonal(), x) + weighted_sum(weights, z.values())
    return objective, lambda bits: bits * (rows @ bits)


def _lowest(structure: Structure, row: Floats) -> float:
    """At most row @ x on the structure, and a round number in the scale of the row."""
    halt_if_stopped()
    size = float(np.abs(row).sum())
    value = relax(structure.shape(), np.ascontiguousarray(row), np.empty(len(row)))
    if size == 0 or value == math.inf:
        return 0.0
    if (row == np.rint(row)).all():
        return float(math.ceil(value - 1e-9 * size))
    grid = 2.0 ** (math.frexp(size)[1] - 16)
    return math.floor((value - 1e-9 * size) / grid) * grid


def _can_meet(structure: Structure) -> Mask:
    meet = np.ones((structure.size, structure.size), np.bool_)
    for groups in structure.exclusive_groups():
        meet &= np.not_equal.outer(groups, groups)
    return meet


def _with_products(model: Any, Q: Floats, first: Indices, second: Indices) -> tuple[Any, Helpers]:
    model.pairs = pyo.Set(
        initialize=list(zip(first.tolist(), second.tolist(), strict=True)), dimen=2
    )
    model.y = pyo.Var(model.pairs, bounds=(0, 1))
    products = weighted_sum(Q[first, second] + Q[second, first], model.y.values())
    objective = weighted_sum(Q.diagonal(), model.x.values()) + products
    return objective, lambda bits: 1.0 * (bits[first] & bits[second])
