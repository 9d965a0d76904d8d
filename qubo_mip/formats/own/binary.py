"""The fields of the problems that are a QUBO inside. Each reader's arguments are its fields."""

from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.binarization import BinarizationData
from qubo_mip.applications.circuits import (
    CellFlipping,
    CellFlippingData,
    ViaMinimization,
    ViaMinimizationData,
)
from qubo_mip.applications.clustering import Balancing, BalancingData
from qubo_mip.applications.ising import Ising, IsingData
from qubo_mip.applications.maxcut import MaxCut, MaxCutData
from qubo_mip.applications.maxsat import MaxSat, MaxSatData
from qubo_mip.applications.partition import KPartition, KPartitionData
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.formats.models.literals import multiplied_out
from qubo_mip.formats.output import entries_of
from qubo_mip.formats.qubo.spins import model_of, terms_of
from qubo_mip.formats.text.documents import label_in, label_out, number_in, number_out, numbers_out
from qubo_mip.qubo.problem import BinaryData, BinaryProblem, Qubo, QuboData
from qubo_mip.qubo.terms import Terms, terms_of_entries

Fields = dict[str, Any]

_MOST_COMPLEMENTS = 10
"""Each doubles the terms of its product."""


def read_qubo(terms: Any, variables: Any = (), offset: Any = 0, sense: str = "min") -> Qubo:
    """A term is its variables, and then its coefficient."""
    if set(map(len, terms)) <= {3}:
        return Qubo(entries_in(variables, terms), number_in(offset), sense)
    return Qubo(_products_in(variables, terms), number_in(offset), sense)


def _products_in(variables: Any, terms: Any) -> dict[Any, Fraction]:
    products: dict[Any, Fraction] = {(label_in(label),): Fraction(0) for label in variables}
    products[()] = Fraction(0)
    for *labels, value in terms:
        key = tuple(map(label_in, labels))
        products[key] = products.get(key, 0) + exact_number(number_in(value), f"the term {labels}")
    return products


def qubo_fields(problem: QuboData) -> Fields:
    labels = [label_out(label) for label in problem.own_labels]
    if problem.helpers is None:
        f = _as_stated(problem)
        return {
            "offset": number_out(f.constant),
            "variables": labels,
            "terms": entries_out(labels, entries_of(f)),
        }
    if any(sum(u & 1 for u in own) > _MOST_COMPLEMENTS for own, _ in problem.products):
        raise InputError(f"json cannot hold a product of over {_MOST_COMPLEMENTS} complements")
    terms = [
        [*(labels[u] for u in factors), number_out(sign * whole * problem.unit)]
        for own, whole in problem.products
        for sign, factors in multiplied_out(own)
    ]
    terms = sorted((term for term in terms if term[-1]), key=len)
    return {"offset": number_out(problem.offset), "variables": labels, "terms": terms}


def read_ising(
    terms: Any, variables: Any = (), offset: Any = 0, sense: str = "min"
) -> BinaryProblem:
    """A term [u, u, h] is a field."""
    constant = exact_number(number_in(offset), "the offset")
    if set(map(len, terms)) <= {3}:
        return model_of(entries_in(variables, terms), constant, True, sense)
    spelled = [term[1:] if len(term) == 3 and term[0] == term[1] else term for term in terms]
    return Ising(None, _products_in(variables, spelled), constant, sense)


def ising_fields(problem: IsingData) -> Fields:
    labels = [label_out(label) for label in problem.own_labels]
    if problem.helpers is not None:
        products = sorted(problem.products.items(), key=lambda term: len(term[0]))
        listed = [[*(labels[k] for k in sites), number_out(value)] for sites, value in products]
        return {"offset": number_out(problem.offset), "variables": labels, "terms": listed}
    terms, offset = terms_of(_as_stated(problem), True)
    return {"offset": number_out(offset), "variables": labels, "terms": entries_out(labels, terms)}


def read_maxcut(edges: Any, vertices: Any = (), offset: Any = 0, sense: str = "max") -> MaxCut:
    return MaxCut(entries_in(vertices, edges), number_in(offset), sense)


def maxcut_fields(problem: MaxCutData) -> Fields:
    f = _as_stated(problem)
    labels = [label_out(label) for label in problem.labels]
    edges = entries_out(labels, Terms(labels, f.first, f.second, -f.quadratic, f.unit / 2))
    return {"offset": number_out(f.constant), "vertices": labels, "edges": edges}


def read_balancing(edges: Any, vertices: Any = ()) -> Balancing:
    return Balancing(entries_in(vertices, edges))


def balancing_fields(problem: BalancingData) -> Fields:
    labels = [label_out(label) for label in problem.labels]
    return {"vertices": labels, "edges": entries_out(labels, problem.signed_edges)}


def read_partition(edges: Any, k: int, vertices: Any = (), offset: Any = 0) -> KPartition:
    return KPartition(entries_in(vertices, edges), k, number_in(offset))


def partition_fields(problem: KPartitionData) -> Fields:
    labels = [label_out(label) for label in problem.vertices]
    graph = problem.graph
    edges = entries_out(labels, entries_of(graph))
    return {
        "k": problem.k,
        "offset": number_out(graph.constant),
        "vertices": labels,
        "edges": edges,
    }


def read_maxsat(clauses: Any, weights: Any = None, hard: Any = (), variables: Any = None) -> MaxSat:
    return MaxSat(clauses, number_in(weights), hard, variables=variables)


def maxsat_fields(problem: MaxSatData) -> Fields:
    weights = numbers_out(problem.weights, problem.unit)
    size, soft, hard = len(problem.own_labels), problem.soft.listed(), problem.hard.listed()
    return {"variables": size, "clauses": soft, "weights": weights, "hard": hard}


def binarization_fields(problem: BinarizationData) -> Fields:
    return dict(
        zip(("centre", "side", "corner"), map(int, problem.weights), strict=True),
        image=problem.grey.tolist(),
    )


def read_vias(crossings: Any, junctions: Any) -> ViaMinimization:
    return ViaMinimization(label_in(crossings), label_in(junctions))


def via_fields(problem: ViaMinimizationData) -> Fields:
    return {
        "crossings": label_out(tuple(problem.crossings)),
        "junctions": label_out(tuple(problem.junctions)),
    }


def read_flipping(cells: Any, nets: Any) -> CellFlipping:
    """A cell is its label and then its limits."""
    pins = [[(label_in(cell), *number_in(point)) for cell, *point in net] for net in nets]
    return CellFlipping({label_in(cell): number_in(limits) for cell, *limits in cells}, pins)


def flipping_fields(problem: CellFlippingData) -> Fields:
    def placed(cell: Any, *coordinates: Any) -> list[Any]:
        return [
            label_out(cell),
            *(number_out(exact_number(value, "a coordinate")) for value in coordinates),
        ]

    pins = [placed(*pin) for pin in problem.pins]
    nets = list(zip(pins[::2], pins[1::2], strict=True))
    return {
        "cells": [placed(cell, *limits) for cell, limits in problem.cells.items()],
        "nets": nets,
    }


def entries_in(labels: Any, entries: Any) -> Terms:
    """Each entry is [u, v, number]."""
    us, vs, values = map(list, zip(*entries, strict=True)) if entries else ([], [], [])
    if not set(map(type, us + vs)) <= {int, str}:
        us, vs = list(map(label_in, us)), list(map(label_in, vs))
    known = dict.fromkeys(map(label_in, labels))
    return terms_of_entries(known, zip(us, vs, number_in(values), strict=True), "the entry")


def entries_out(labels: list[Any], terms: Terms) -> list[Any]:
    kept = np.flatnonzero(terms.whole)
    ends = ([labels[k] for k in end[kept].tolist()] for end in (terms.rows, terms.columns))
    return list(zip(*ends, numbers_out(terms.whole[kept], terms.unit), strict=True))


def _as_stated(problem: BinaryData) -> Polynomial:
    """The objective in the problem's own sense."""
    return problem.polynomial if problem.sense == "min" else -problem.polynomial
