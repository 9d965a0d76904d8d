"""The fields of a general model."""

import math
from collections.abc import Collection, Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.names import check_name
from qubo_mip.core.problem import Problem
from qubo_mip.formats.models.arrays import NO_FACTOR, Limit, ModelArrays, Sums, int_if_whole
from qubo_mip.formats.models.general import ModelData
from qubo_mip.formats.models.literals import Term, with_products
from qubo_mip.formats.models.problems import check_binary, problem_of_model
from qubo_mip.formats.objects.spins import SpinModelData, with_spins
from qubo_mip.formats.own.binary import Fields
from qubo_mip.formats.text.documents import label_in, label_out, number_in, number_out

_ROW_FIELDS = ("name", "terms", "lower", "upper")


def read_model(
    variables: Any,
    terms: Any,
    rows: Any = (),
    integer: Any = (),
    continuous: Any = (),
    offset: Any = 0,
    sense: str = "min",
    spins: Any = (),
) -> Problem:
    """A variable is binary, unless `integer` or `continuous` has [variable, lower, upper], or
    it is one of the `spins`.
    """
    labels = tuple(map(label_in, variables))
    place = {label: k for k, label in enumerate(labels)}
    bounded = [label_in(label) for label, _, _ in (*integer, *continuous)]
    special = [*bounded, *map(label_in, spins)]
    if len(place) < len(labels) or len(set(special)) < len(special):
        raise InputError("a variable is listed twice")
    lower: list[Limit] = [0] * len(labels)
    upper: list[Limit] = [1] * len(labels)
    for label, (_, low, high) in zip(bounded, (*integer, *continuous), strict=True):
        lower[place[label]], upper[place[label]] = _limit_in(low, -1), _limit_in(high, 1)
    is_spin = np.zeros(len(labels), np.bool_)
    for label in special[len(bounded) :]:
        is_spin[place[label]], lower[place[label]] = True, -1
    is_integer = np.ones(len(labels), np.bool_)
    is_integer[[place[label] for label in bounded[len(integer) :]]] = False
    for key in {key for row in rows for key in row}:
        check_name("field of a row", key, _ROW_FIELDS)

    nothing = Sums.of([], [])
    frame = ModelArrays(
        labels,
        lower,
        upper,
        is_integer,
        check_name("sense", sense, ("min", "max")),
        nothing,
        exact_number(number_in(offset), "the offset"),
        nothing,
        [str(row.get("name", number)) for number, row in enumerate(rows, 1)],
        [_limit_in(row.get("lower"), -1) for row in rows],
        [_limit_in(row.get("upper"), 1) for row in rows],
    )
    sums = [
        [_term_in(term, place) for term in own] for own in (terms, *(row["terms"] for row in rows))
    ]
    factors = [k // 2 for own in sums for _, term in own if len(term) > 2 for k in term]
    check_binary(frame, np.array(factors, np.int64))
    model = with_products(frame, sums[0], sums[1:])
    return with_spins(model, is_spin) if is_spin.any() else problem_of_model(model)


def model_fields(problem: ModelData) -> Fields:
    model, labels = problem.arrays, [label_out(label) for label in problem.labels]
    spins: Collection[Hashable] = ()
    if isinstance(problem, SpinModelData):
        model, spins = problem.stated, problem.spins
    fields: Fields = {"offset": number_out(model.offset), "variables": labels}
    fields |= {"integer": [], "continuous": []}
    if spins:
        fields["spins"] = list(map(label_out, spins))
    domains = zip(problem.labels, model.is_integer.tolist(), model.lower, model.upper, strict=True)
    for label, is_integer, low, high in domains:
        if (is_integer, low, high) != (True, 0, 1) and label not in spins:
            kind = "integer" if is_integer else "continuous"
            fields[kind].append([label_out(label), _limit_out(low), _limit_out(high)])
    factors = [[label] for label in labels] + [
        [{"not": labels[k // 2]} if k & 1 else labels[k // 2] for k in product]
        for product in model.long_products
    ]
    terms, spans = _terms_out(model.rows, factors), model.rows.spans(len(model.row_names))
    rows = zip(model.row_names, spans, model.row_lower, model.row_upper, strict=True)
    return fields | {
        "terms": _terms_out(model.objective, factors),
        "rows": [
            dict(zip(_ROW_FIELDS, (name, terms[span], *map(_limit_out, limits)), strict=True))
            for name, span, *limits in rows
        ],
    }


def _term_in(term: Any, place: dict[Hashable, int]) -> Term:
    *factors, value = term
    literals = [
        2 * place[label_in(factor["not"])] + 1
        if isinstance(factor, dict)
        else 2 * place[label_in(factor)]
        for factor in factors
    ]
    return int_if_whole(exact_number(number_in(value), f"the term {factors}")), literals


def _terms_out(sums: Sums, factors: list[list[Any]]) -> list[list[Any]]:
    terms = zip(sums.first.tolist(), sums.second.tolist(), sums.coefficients(), strict=True)
    return [
        [*factors[i], *(factors[j] if j != NO_FACTOR else ()), number_out(value)]
        for i, j, value in terms
    ]


def _limit_in(value: Any, side: int) -> Limit:
    return (
        side * math.inf
        if value is None
        else int_if_whole(exact_number(number_in(value), "a limit"))
    )


def _limit_out(limit: Limit) -> Any:
    return None if abs(limit) == math.inf else number_out(Fraction(limit))
